agent_bus_sources = gnome.gdbus_codegen('agent-bus',
  sources: app_id + '.Agent.xml',
  interface_prefix: app_id + '.',
  namespace: 'Hoarder',
  autocleanup: 'all',
)
agent_bus = declare_dependency(
  link_with: static_library('agent-bus', agent_bus_sources, dependencies: gio),
  sources: agent_bus_sources[1],
  include_directories: include_directories('.'),
  dependencies: gio,
)

install_data(app_id + '.Agent.xml', install_dir: datadir / 'dbus-1' / 'interfaces')

configure_file(
  input: app_id + '.Agent.service.in',
  output: app_id + '.Agent.service',
  configuration: {'bindir': bindir},
  install_dir: datadir / 'dbus-1' / 'services',
)
