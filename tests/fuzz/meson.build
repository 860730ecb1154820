# Every build compiles the targets, so that they cannot rot. Only tests/fuzz/run links them.
foreach name, reader : {'coda': traces, 'investigators': investigate, 'trace': traces}
  source = 'fuzz-' + name + '.c'
  if '-fsanitize=fuzzer-no-link' in get_option('c_args')
    executable('fuzz-' + name, source, dependencies: reader, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, source, dependencies: reader)
  endif
endforeach
