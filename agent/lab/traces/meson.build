trace_sources = files(
  'call-syntax.c',
  'calls.c',
  'coda.c',
  'format-fatrace.c',
  'format-hoarder.c',
  'format-seer.c',
  'format-strace.c',
  'lines.c',
  'reader.c',
  'sink.c',
  'writer.c',
)
trace_libraries = [
  dependency('json-glib-1.0', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]
traces = declare_dependency(
  link_with: static_library('traces', trace_sources, dependencies: [base, trace_libraries]),
  dependencies: base,
)
