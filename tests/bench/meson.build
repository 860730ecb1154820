executable('bench-open-loop', 'open-loop.c', dependencies: glib)
executable('bench-learner', 'learner.c', 'workload.c', dependencies: learn)
