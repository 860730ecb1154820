# Each folder is a library that names the folders it may include.
agent_include = [config_include, include_directories('.')]

subdir('learn')
subdir('base')
subdir('store')
subdir('observe')
subdir('history')
subdir('source')
subdir('hoard')
subdir('view')
subdir('service')
subdir('cli')
