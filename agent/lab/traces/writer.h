/* Writes Hoarder's own trace format. One thread at a time. */
#pragma once

#include <stdio.h>

#include "learn/common/access.h"

typedef struct TraceWriter TraceWriter;

/*
 * Writes the header. With `hashes_names`, each part of a path and each program's name becomes a
 * hash under a random key that is never stored. The caller checks and closes `file`.
 */
TraceWriter *trace_writer_new(FILE *file, gboolean hashes_names);
void trace_writer_free(TraceWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TraceWriter, trace_writer_free)

/* An AccessFunc, with the writer as its data. */
void trace_writer_put(const Access *access, gpointer user_data);

/* Appends a name as a cell spells it. */
void trace_append_escaped(GString *row, const char *name);

const char *trace_op_name(AccessOp op);

/* Whether a slash at the end of this op's path says that it is a folder. */
gboolean trace_op_marks_folders(AccessOp op);
