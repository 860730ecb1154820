service_sources += files(
  'auto-fill.c',
  'conditions.c',
  'feature.c',
  'outlook.c',
  'settings.c',
  'sleep-watch.c',
)
