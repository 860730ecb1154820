test('rclone', executable('test-rclone', 'test-rclone.c', dependencies: source),
  kwargs: unit_test_options)
