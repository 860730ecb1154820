foreach name : ['power', 'successors', 'traces']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: lab),
    kwargs: unit_test_options)
endforeach
