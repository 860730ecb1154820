doctor = declare_dependency(
  link_with: static_library('doctor',
    'agent-checks.c',
    'findings.c',
    'system-checks.c',
    dependencies: [base, rescue, sqlite],
  ),
  dependencies: base,
)
