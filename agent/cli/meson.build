# In the order of --help. Each is in command-NAME.c.
commands = [
  'add', 'remove', 'watch', 'unwatch', 'budget', 'pin', 'unpin', 'set',
  'status', 'projects', 'project', 'why', 'prepare', 'offline', 'online', 'sync',
  'changes', 'conflicts', 'resolve', 'miss', 'misses', 'stats',
  'pause', 'resume', 'forget', 'exclude', 'include',
  'import', 'export', 'simulate', 'predict', 'energy', 'report', 'doctor', 'rescue',
]
command_sources = []
command_macros = []
foreach name : commands
  command_sources += 'command-' + name + '.c'
  command_macros += 'COMMAND(' + name + ')'
endforeach
configure_file(output: 'command-list.h', configuration: {'EACH_COMMAND': ' '.join(command_macros)})

cli = declare_dependency(
  link_with: static_library('cli',
    'agent-link.c',
    'coda-pins.c',
    'commands.c',
    'describe.c',
    'duration.c',
    'figures.c',
    'folder-command.c',
    'invocation.c',
    'json.c',
    'path-map.c',
    'progress-bar.c',
    'rankings-file.c',
    'report-page.c',
    'simulation-results.c',
    'spool.c',
    'table.c',
    'trace-input.c',
    command_sources,
    dependencies: [agent_bus, base, doctor, lab, lists, rescue],
  ),
  dependencies: base,
)

hoarder = executable('hoarder', 'main.c', dependencies: cli, install: true)
