notes_sql = gnome.compile_resources('notes-sql', 'notes.gresource.xml', c_name: 'notes_sql')

foreach name, helpers : {'db': [], 'reserve': ['small-disk.c'], 'sync': ['failing-disk.c']}
  test(name, executable('test-' + name, 'test-' + name + '.c', 'notes.c', notes_sql, helpers,
      dependencies: store,
    ),
    kwargs: unit_test_options,
  )
endforeach
