foreach name : ['child', 'mount-table', 'path', 'size', 'text']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: base),
    kwargs: unit_test_options)
endforeach
