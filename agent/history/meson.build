history_sql = gnome.compile_resources('history-sql', 'history.gresource.xml',
  c_name: 'history_sql',
)

history = declare_dependency(
  link_with: static_library('history',
    'archive.c',
    'batch.c',
    'control.c',
    'history.c',
    'scrub.c',
    history_sql,
    dependencies: [learn, sqlite, store],
  ),
  dependencies: [learn, store],
)
