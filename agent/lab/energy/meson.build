energy = declare_dependency(
  link_with: static_library('energy', 'power.c', include_directories: agent_include,
    dependencies: glib),
)
