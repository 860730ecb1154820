service_sources += files('feature.c')
