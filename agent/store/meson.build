sqlite = dependency('sqlite3', version: '>= 3.40')

store = declare_dependency(
  link_with: static_library('store',
    'db.c',
    'reserve.c',
    'vfs.c',
    'wal.c',
    include_directories: agent_include,
    dependencies: [base, sqlite],
  ),
  dependencies: base,
)

hoard_sql = gnome.compile_resources('hoard-sql', 'hoard.gresource.xml', c_name: 'hoard_sql')
