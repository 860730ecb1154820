# No I/O, so that a unit test can link it.
trips_source = files('trips.c')

service_sources += trips_source + files(
  'agenda.c',
  'feature.c',
  'findings.c',
  'hoard-site.c',
  'investigation.c',
  'logbook.c',
  'method-stats.c',
  'method-why.c',
  'methods-projects.c',
  'reasons.c',
  'relation-cache.c',
  'roster-store.c',
  'round.c',
  'staff.c',
)
service_dependencies += investigate
