sqlite = dependency('sqlite3', version: '>= 3.40')

store = declare_dependency(
  link_with: static_library('store',
    'db.c',
    include_directories: agent_include,
    dependencies: [base, sqlite],
  ),
  dependencies: base,
)
