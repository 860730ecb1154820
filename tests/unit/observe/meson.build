scene = declare_dependency(
  link_with: static_library('scene', 'scene.c', dependencies: observe),
  dependencies: observe,
)

foreach name : ['accesses', 'marks']
  program = executable('test-observer-' + name, 'test-' + name + '.c', dependencies: scene)
  test('observer-' + name, program, timeout: 120, kwargs: unit_test_options)
  test('observer-' + name + '-unprivileged', program, args: '--unprivileged', timeout: 120,
    kwargs: unit_test_options)
endforeach

test('observer-mounts', executable('test-observer-mounts', 'test-mounts.c', dependencies: scene),
  timeout: 120, kwargs: unit_test_options)
