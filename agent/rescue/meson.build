rescue = declare_dependency(
  link_with: static_library('rescue', 'rescue.c', 'salvage.c', dependencies: base),
  dependencies: base,
)
