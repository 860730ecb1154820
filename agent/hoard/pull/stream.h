/*
 * Reading a file that is not hoarded straight from its source. It holds nothing open there, so the
 * source can always be unmounted. Any thread.
 */
#pragma once

#include "hoard/pull/remote.h"

typedef struct Stream Stream;

/* Reads the start of the file. OUTCOME_CHANGED, having told the index, if that was out of date. */
CHECKED Result stream_open(Remote *remote, gint64 id, Stream **stream);

/* `length` becomes the count. OUTCOME_CHANGED once the source has another version. */
CHECKED Result stream_read(Stream *stream, char *buffer, gsize *length, gint64 offset);

/* Whether reading may still need the source. */
gboolean stream_needs_source(const Stream *stream);

void stream_free(Stream *stream);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stream, stream_free)
