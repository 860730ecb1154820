po_dir = meson.project_source_root() / 'po'

i18n.merge_file(
  input: 'autostart.desktop',
  output: app_id + '.Tray.desktop',
  type: 'desktop',
  po_dir: po_dir,
  install: true,
  install_dir: get_option('sysconfdir') / 'xdg' / 'autostart',
)

i18n.merge_file(
  input: 'hoarder.metainfo.xml',
  output: app_id + '.metainfo.xml',
  po_dir: po_dir,
  install: true,
  install_dir: datadir / 'metainfo',
)

configure_file(
  input: 'tray.service.in',
  output: app_id + '.Tray.service',
  configuration: {'bindir': bindir},
  install_dir: datadir / 'dbus-1' / 'services',
)

install_data('cloud-provider.ini', rename: app_id + '.ini', install_dir: datadir / 'cloud-providers')
