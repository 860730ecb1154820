plot_libraries = [glib, libm, dependency('pangocairo', include_type: 'system')]
plots = declare_dependency(
  link_with: static_library('plots',
    'axis.c',
    'plot-builder.c',
    'plot.c',
    include_directories: agent_include,
    dependencies: plot_libraries,
  ),
  include_directories: agent_include,
  dependencies: plot_libraries,
)
