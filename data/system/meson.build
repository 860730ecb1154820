# systemd looks in lib/ below /usr, and in share/ below a home.
unit_base = prefix.startswith('/usr') ? prefix / 'lib' : datadir
configure_file(
  input: 'hoarder-agent.service.in',
  output: 'hoarder-agent.service',
  configuration: {'bindir': bindir},
  install_dir: unit_base / 'systemd' / 'user',
)

meson.add_install_script('finish-install',
  prefix / get_option('libexecdir') / 'hoarder-observer-helper',
  prefix / get_option('sysconfdir') / 'xdg' / 'autostart' / app_id + '.Tray.desktop',
)

install_man('hoarder-agent.1', 'hoarder-gui.1', 'hoarder-tray.1')

if meson.can_run_host_binaries()
  describe_commands = executable('describe-commands', 'describe-commands.c', dependencies: cli)
  foreach kind, place : {
    'man': ['hoarder.1', get_option('mandir') / 'man1'],
    'bash': ['hoarder', datadir / 'bash-completion' / 'completions'],
    'zsh': ['_hoarder', datadir / 'zsh' / (prefix == '/usr' ? 'vendor-completions' : 'site-functions')],
  }
    custom_target('commands-' + kind,
      input: 'hoarder.' + kind + '.in',
      output: place[0],
      command: [describe_commands, kind, '@INPUT@'],
      capture: true,
      install: true,
      install_dir: place[1],
    )
  endforeach
endif

install_subdir(meson.project_source_root() / 'docs',
  install_dir: datadir / 'doc' / meson.project_name(),
  strip_directory: true,
)
