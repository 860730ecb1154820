json_glib = dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system')
md4c = dependency('md4c', version: '>= 0.4.8', include_type: 'system')

investigate = declare_dependency(
  link_with: static_library('investigate',
    'c-includes.c',
    'compile-commands.c',
    'external-answer.c',
    'external-run.c',
    'externals.c',
    'git-index.c',
    'git.c',
    'inquiry.c',
    'investigator.c',
    'json-fields.c',
    'latex.c',
    'makefile.c',
    'markdown-targets.c',
    'markdown.c',
    dependencies: [base, json_glib, learn, md4c],
  ),
  dependencies: [base, learn],
)
