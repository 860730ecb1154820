executable('bench-open-loop', 'open-loop.c', dependencies: glib)
