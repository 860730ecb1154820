foreach name : ['arguments', 'json', 'table']
  test('cli-' + name, executable('test-' + name, 'test-' + name + '.c', dependencies: cli),
    kwargs: unit_test_options)
endforeach
