subdir('traces')
subdir('simulate')
subdir('predict')
subdir('energy')
lab = declare_dependency(dependencies: [traces, simulate, predict, energy])

lab_cli_sources = files(
  '../cli/coda-pins.c',
  '../cli/figures.c',
  '../cli/path-map.c',
  '../cli/spool.c',
  '../cli/trace-input.c',
)
