service_sources += files('delegate.c', 'feature.c', 'filling.c', 'registry.c')
service_dependencies += delegate
