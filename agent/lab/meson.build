subdir('traces')
subdir('simulate')
subdir('predict')
subdir('energy')
subdir('study')
lab = declare_dependency(dependencies: [traces, simulate, predict, energy, study])

lab_cli_sources = files(
  '../cli/coda-pins.c',
  '../cli/figures.c',
  '../cli/path-map.c',
  '../cli/report-page.c',
  '../cli/spool.c',
  '../cli/trace-input.c',
)
