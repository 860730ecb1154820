executable('hoarder-menu-action', 'menu-action.c',
  include_directories: gui_include,
  dependencies: [gio, dependency('libnotify', include_type: 'system')],
  install: true,
  install_dir: get_option('libexecdir'),
)

# Not i18n.merge_file, which cannot set the mode.
custom_target('dolphin-menu',
  input: configure_file(
    input: 'dolphin.desktop.in',
    output: 'dolphin.desktop',
    configuration: {'libexecdir': prefix / get_option('libexecdir')},
  ),
  output: app_id + '.desktop',
  command: [
    find_program('msgfmt'), '--desktop', '--template=@INPUT@', '--output-file=@OUTPUT@',
    '-d', meson.project_source_root() / 'po',
  ],
  install: true,
  install_dir: datadir / 'kio' / 'servicemenus',
  # Outside the system's own folders, Dolphin trusts only a menu that is executable.
  install_mode: prefix == '/usr' ? 'rw-r--r--' : 'rwxr-xr-x',
)

nautilus = dependency('libnautilus-extension-4', required: false, include_type: 'system')
if nautilus.found()
  shared_module('nautilus-hoarder',
    'nautilus-emblems.c', 'nautilus-menu.c', 'nautilus-module.c', 'nautilus-places.c',
    include_directories: gui_include,
    dependencies: [gio, nautilus],
    install: true,
    install_dir: get_option('libdir') / 'nautilus' / 'extensions-4',
  )
  install_subdir('emblems', install_dir: icon_install_dir / 'scalable')
endif
