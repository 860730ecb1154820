fuse = declare_dependency(
  compile_args: '-DFUSE_USE_VERSION=35',
  dependencies: dependency('fuse3', version: '>= 3.14', include_type: 'system'),
)

view = declare_dependency(
  link_with: static_library('view',
    'edit-ops.c',
    'file-ops.c',
    'folder-ops.c',
    'interrupt.c',
    'mount-point.c',
    'name-ops.c',
    'request.c',
    'servers.c',
    'view.c',
    dependencies: [fuse, hoard],
  ),
  dependencies: hoard,
)
