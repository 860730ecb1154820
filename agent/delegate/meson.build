delegate = declare_dependency(
  link_with: static_library('delegate',
    'child.c',
    'git-annex.c',
    'hook.c',
    'tool-file.c',
    'tool.c',
    dependencies: [base, dependency('json-glib-1.0', include_type: 'system')],
  ),
  dependencies: base,
)
