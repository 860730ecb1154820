unit_test_options = {'protocol': 'tap', 'env': {'G_DEBUG': 'fatal-criticals', 'LC_ALL': 'C.UTF-8'}}

subdir('base')
subdir('store')
subdir('cli')
subdir('dev')
subdir('history')
subdir('learn')
subdir('observe')
subdir('investigate')
subdir('lab')
subdir('simulate')
subdir('plots')
subdir('source')
