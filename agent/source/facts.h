/* What tells one version of a file from another. Any thread. */
#pragma once

#include <glib.h>

#define NANOSECONDS G_GINT64_CONSTANT(1000000000)

typedef struct {
    guint32 mode; /* type and permissions; 0 for a file that is absent */
    gint64 size;
    gint64 mtime_ns;
} Facts;

/* A 128-bit XXH3 hash of a file's content, in hex; empty if unknown. */
typedef struct {
    char hex[33];
} Digest;

/* The time now, as a file's. */
gint64 facts_now(void);

/* Names of files that are on their way to another name, and never show in the view. */
char *name_make_temporary(void);
gboolean name_is_temporary(const char *name);

/* Kept within what can be counted in nanoseconds, and subtracted. */
gint64 facts_time_from(gint64 seconds, gint64 nanoseconds);

struct timespec facts_time(const Facts *facts);

gboolean facts_same_kind(const Facts *first, const Facts *second);

/* Whether kind, size and time agree. */
gboolean facts_same_version(const Facts *first, const Facts *second);

/* Whether the file could change again, right now, without a coarse timestamp showing it. */
gboolean facts_are_too_fresh(const Facts *facts);

/* FALSE if either is unknown. */
gboolean digest_equal(const Digest *first, const Digest *second);

/* Called with each piece that digest_file reads. Returns 0, or an errno to stop with. */
typedef int (*DigestPieceFunc)(const void *piece, gsize length, gint64 offset, gpointer user_data);

/* Reads `fd` to its end. `on_piece` may be NULL. Returns 0 or an errno. */
int digest_file(int fd, DigestPieceFunc on_piece, gpointer user_data, Digest *digest);
