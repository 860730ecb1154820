service_sources += files('feature.c', 'import.c', 'prefetch.c', 'replay.c')
service_dependencies += lab
