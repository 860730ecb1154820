test('historian', executable('test-historian', 'test-historian.c', '../learn/desk.c',
    '../store/small-disk.c',
    dependencies: [history, sqlite],
  ),
  kwargs: unit_test_options,
)
