study = declare_dependency(
  link_with: static_library('study',
    'hoard-plots.c',
    'study.c',
    'successor-plots.c',
    dependencies: [plots, predict, simulate],
  ),
  dependencies: [plots, predict, simulate],
)
