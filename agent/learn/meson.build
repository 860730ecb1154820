learn = declare_dependency(
  link_with: static_library('learn',
    run_command('sh', '-c', 'ls *.c', check: true).stdout().split(),
    include_directories: agent_include,
    dependencies: [glib, libm],
  ),
  include_directories: agent_include,
  dependencies: [glib, libm],
)
