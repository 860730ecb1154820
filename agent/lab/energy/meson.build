energy = declare_dependency(
  link_with: static_library('energy', 'miss-log.c', 'power.c', dependencies: simulate),
  dependencies: simulate,
)
