subdir('unit')
subdir('simulation')
subdir('fuzz')
subdir('bench')

# Only the agent under TSan links it, but every build checks it.
static_library('glib-locks', 'dev/glib-locks.c', dependencies: gio)
