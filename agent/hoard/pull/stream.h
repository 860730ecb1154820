/*
 * Reading a file that is not hoarded straight from its source. It holds nothing open there, so the
 * source can always be unmounted. Any thread.
 */
#pragma once

#include "hoard/index/location.h"

typedef struct Stream Stream;

/* Reads the start of the file. Fails with ESTALE, having told the index, if that was out of date.
 */
int stream_open(Location *location, gint64 id, Stream **stream);

/* Returns the count, or a negated errno: ESTALE once the source has another version. */
gssize stream_read(Stream *stream, char *buffer, gsize length, gint64 offset);

/* Whether reading may still need the source. */
gboolean stream_needs_source(const Stream *stream);

void stream_free(Stream *stream);
