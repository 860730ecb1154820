service_sources = files(
  'agent.c',
  'announcer.c',
  'feature.c',
  'filler.c',
  'intake.c',
  'main.c',
  'methods-changes.c',
  'methods-filling.c',
  'methods-locations.c',
  'methods-marks.c',
  'methods-state.c',
  'methods.c',
  'status.c',
  'user-path.c',
  'views.c',
)
service_dependencies = [agent_bus, history, hoard, learn, observe, view]

subdir('background')
subdir('delegates')
subdir('insights')
subdir('privacy')
subdir('projects')

if get_option('b_sanitize') == 'thread'
  service_sources += meson.project_source_root() / 'tests' / 'dev' / 'glib-locks.c'
endif

hoarder_agent = executable('hoarder-agent', service_sources,
  dependencies: service_dependencies,
  install: true,
)
