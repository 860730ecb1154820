rescue = declare_dependency(
  link_with: static_library('rescue',
    'inventory.c',
    'rescue.c',
    'salvage.c',
    dependencies: base,
  ),
  dependencies: base,
)
