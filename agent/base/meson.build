base = declare_dependency(
  link_with: static_library('base',
    'dirs.c',
    'error.c',
    'fd.c',
    'mounts.c',
    'path.c',
    'size.c',
    include_directories: agent_include,
    dependencies: [gio, libm],
  ),
  include_directories: agent_include,
  dependencies: gio,
)
