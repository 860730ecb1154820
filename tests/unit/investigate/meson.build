disk_site = static_library('disk-site', 'disk-site.c', dependencies: investigate)
foreach name : ['externals', 'git', 'readers']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: disk_site, dependencies: investigate),
    kwargs: unit_test_options)
endforeach

test('relations',
  executable('test-relations', 'test-relations.c', '../learn/desk.c', dependencies: [learn, base]),
  kwargs: unit_test_options)
test('trips', executable('test-trips', 'test-trips.c', trips_source, dependencies: hoard),
  kwargs: unit_test_options)
