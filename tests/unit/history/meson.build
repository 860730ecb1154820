test('history', executable('test-history', 'test-history.c', '../learn/desk.c',
    '../store/small-disk.c',
    dependencies: [history, sqlite],
  ),
  kwargs: unit_test_options,
)
