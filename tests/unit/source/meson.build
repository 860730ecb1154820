foreach name : ['digest', 'profiles', 'rclone']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: source),
    kwargs: unit_test_options)
endforeach

test('source-waiting',
  executable('test-source-waiting', 'test-waiting.c', 'fixture.c', dependencies: source),
  kwargs: unit_test_options)

wrapped_calls = []
foreach call : ['fdatasync', 'fstatfs64', 'fsync', 'pwrite64', 'renameat2']
  wrapped_calls += '-Wl,--wrap=' + call
endforeach
test('source-results',
  executable('test-source-results', 'test-results.c', 'fixture.c', dependencies: source,
    link_args: wrapped_calls),
  kwargs: unit_test_options)
