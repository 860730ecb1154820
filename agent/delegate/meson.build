delegate = declare_dependency(
  link_with: static_library('delegate',
    'git-annex.c',
    'hook.c',
    'tool-file.c',
    'tool-run.c',
    'tool.c',
    dependencies: [base, dependency('json-glib-1.0', include_type: 'system')],
  ),
  dependencies: base,
)
