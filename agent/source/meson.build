xxhash = dependency('libxxhash', version: '>= 0.8')

source = declare_dependency(
  link_with: static_library('source',
    'changes.c',
    'facts.c',
    'habits.c',
    'job.c',
    'probe.c',
    'rclone.c',
    'reads.c',
    'source.c',
    'traffic.c',
    include_directories: agent_include,
    dependencies: [base, observe, xxhash],
  ),
  dependencies: [base, observe],
)
