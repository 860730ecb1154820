foreach name : ['filter', 'model', 'planner', 'projects']
  test(name, executable('test-' + name, 'test-' + name + '.c', 'desk.c', dependencies: [learn, base]),
    kwargs: unit_test_options)
endforeach
