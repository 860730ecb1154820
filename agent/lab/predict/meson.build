predict = declare_dependency(
  link_with: static_library('predict',
    'cache-comparison.c',
    'lists.c',
    'results.c',
    'trial.c',
    dependencies: learn,
  ),
  dependencies: learn,
)
