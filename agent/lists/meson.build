lists = declare_dependency(
  link_with: static_library('lists', 'file-list.c', dependencies: base),
  dependencies: base,
)
