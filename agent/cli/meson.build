# In the order of --help. Each is in command-NAME.c.
commands = [
  'add', 'remove', 'watch', 'unwatch', 'budget', 'pin', 'unpin', 'set',
  'status', 'projects', 'project', 'why', 'prepare', 'offline', 'online', 'sync',
  'changes', 'conflicts', 'resolve', 'miss', 'misses', 'stats',
  'pause', 'resume', 'forget', 'exclude', 'include',
  'import', 'export', 'simulate', 'predict', 'energy', 'report', 'doctor', 'rescue',
]
fs = import('fs')
command_sources = []
command_macros = []
foreach name : commands
  if fs.exists('command-' + name + '.c')
    command_sources += 'command-' + name + '.c'
    command_macros += 'COMMAND(' + name + ')'
  endif
endforeach
configure_file(output: 'command-list.h', configuration: {'EACH_COMMAND': ' '.join(command_macros)})

cli = declare_dependency(
  link_with: static_library('cli',
    'agent-link.c',
    'commands.c',
    'describe.c',
    'duration.c',
    'invocation.c',
    'json.c',
    'progress-bar.c',
    'rankings-file.c',
    'simulation-results.c',
    'table.c',
    command_sources,
    get_variable('lab_cli_sources', []),
    dependencies: [agent_bus, base, doctor, lab, lists, rescue],
  ),
  dependencies: base,
)

hoarder = executable('hoarder', 'main.c', dependencies: cli, install: true)
