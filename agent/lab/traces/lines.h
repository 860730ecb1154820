/*
 * A file's lines, one by one, whether it is gzipped, UTF-16 or marked, and however they end. One
 * thread at a time.
 */
#pragma once

#include <glib.h>

#define LINES_MAX_LENGTH (1 << 20)
#define LINES_MAX_COUNT 100000000

typedef struct Lines Lines;

/* "-" is standard input. */
Lines *lines_open(const char *path, GError **error);
void lines_free(Lines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lines, lines_free)

/*
 * The next line that is neither blank nor a # comment, without its indent and ending. The caller
 * may change it, and it lasts until the next call. NULL at the end, or with `error` set.
 */
char *lines_next(Lines *lines, GError **error);

/* The same, but leaves the line to be read again. */
const char *lines_peek(Lines *lines, GError **error);

/* Whether the file ended in the middle of the current line. */
gboolean lines_is_cut(const Lines *lines);

gint64 lines_modified_us(const Lines *lines);

/* Puts the file's name and the current line's number before the message. Returns FALSE. */
gboolean lines_blame(const Lines *lines, GError **error);
