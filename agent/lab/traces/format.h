/* What each format's parser gives the reader. */
#pragma once

#include "lab/traces/sink.h"

typedef struct {
    const char *name;
    gboolean is_log; /* a tool wrote it as it ran, so its clock may jump and its end may be cut */
    gboolean (*recognises)(const char *first_line);
    gsize state_size; /* zeroed at the start */
    gboolean (*parse)(gpointer state, char *line, Sink *sink, GError **error);
    void (*clear)(gpointer state); /* may be NULL */
} TraceFormat;

extern const TraceFormat format_fatrace;
extern const TraceFormat format_fatrace_json;
extern const TraceFormat format_hoarder;
extern const TraceFormat format_seer;
extern const TraceFormat format_strace;
