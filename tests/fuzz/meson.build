# Every build compiles the targets, so that they cannot rot. Only tests/fuzz/run links them.
foreach name : ['coda', 'trace']
  source = 'fuzz-' + name + '.c'
  if '-fsanitize=fuzzer-no-link' in get_option('c_args')
    executable('fuzz-' + name, source, dependencies: traces, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, source, dependencies: traces)
  endif
endforeach
