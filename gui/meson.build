gui_include = [config_include, include_directories('.')]
icon_source_dir = meson.project_source_root() / 'data' / 'icons'
icon_install_dir = datadir / 'icons' / 'hicolor'

subdir('app')
subdir('tray')
subdir('file-managers')

install_data(icon_source_dir / app_id + '.svg', install_dir: icon_install_dir / 'scalable' / 'apps')
install_data(icon_source_dir / app_id + '-symbolic.svg',
  install_dir: icon_install_dir / 'symbolic' / 'apps',
)

i18n.merge_file(
  input: meson.project_source_root() / app_id + '.desktop',
  output: app_id + '.desktop',
  type: 'desktop',
  po_dir: meson.project_source_root() / 'po',
  install: true,
  install_dir: datadir / 'applications',
)

gnome.post_install(gtk_update_icon_cache: true)
