gtk = dependency('gtk4', version: '>= 4.8', include_type: 'system')
adwaita = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')

hoarder_gui = executable('hoarder-gui',
  'application.c',
  'client.c',
  'main.c',
  'overview.c',
  'prepare-dialog.c',
  'prepare-result.c',
  'project-list.c',
  'project-row.c',
  'project.c',
  'record.c',
  'window.c',
  gnome.compile_resources('resources', 'resources.xml', source_dir: icon_source_dir),
  c_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
    '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  ],
  include_directories: gui_include,
  dependencies: [adwaita, agent_bus, gtk],
  install: true,
)
