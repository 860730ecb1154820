service_sources += files('feature.c', 'methods-privacy.c', 'privacy.c')
