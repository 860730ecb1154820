/* The trace that a command is given, or else the user's own history. Main thread. */
#pragma once

#include "lab/traces/reader.h"

typedef struct {
    char *format;
    char *directory;
    char *date;
    gboolean with_watched; /* also the history of local files, which cannot be missed */
    TraceSummary summary;  /* once it is read */
} TraceInput;

void trace_input_clear(TraceInput *input);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TraceInput, trace_input_clear)

/* Entries for a command's list of options. */
#define TRACE_INPUT_OPTIONS(input)                                                                 \
    {"format",                                                                                     \
     0,                                                                                            \
     0,                                                                                            \
     G_OPTION_ARG_STRING,                                                                          \
     &(input)->format,                                                                             \
     N_("The trace's format, if it is not detected"),                                              \
     TRACE_FORMATS},                                                                               \
        {"directory",                                                                              \
         0,                                                                                        \
         0,                                                                                        \
         G_OPTION_ARG_FILENAME,                                                                    \
         &(input)->directory,                                                                      \
         N_("Where the traced program started, for its relative paths"),                           \
         N_("DIR")},                                                                               \
    {                                                                                              \
        "date", 0, 0, G_OPTION_ARG_STRING, &(input)->date,                                         \
            N_("The day on which a log without dates began"), N_("YYYY-MM-DD")                     \
    }

/* Reads the trace at `path`. For NULL it asks the agent for the user's history. */
gboolean trace_input_read(TraceInput *input, const char *path, AccessFunc func, gpointer user_data,
                          GError **error);
gboolean trace_input_read_lines(TraceInput *input, Lines *lines, AccessFunc func,
                                gpointer user_data, GError **error);

gboolean history_get_budget(guint64 *budget, GError **error);

/* Writes the user's history as a trace, to `output` or for NULL to standard output. */
gboolean history_export(const char *output, gboolean hashes_names, GError **error);
