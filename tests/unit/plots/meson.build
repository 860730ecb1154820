test('plot', executable('test-plot', 'test-plot.c', dependencies: plots), kwargs: unit_test_options)
