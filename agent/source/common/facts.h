/* What tells one version of a file from another. Any thread. */
#pragma once

#include <glib.h>

#include "base/result.h"

#define NANOSECONDS G_GINT64_CONSTANT(1000000000)

typedef struct {
    guint32 mode; /* type and permissions; 0 for a file that is absent */
    gint64 size;
    gint64 mtime_ns;
    gint64 ctime_ns; /* of a file; 0 if it is the mtime, as always on a mount that has none */
} Facts;

/* The ctime after a step of Hoarder's own, until the next look. */
#define CTIME_UNKNOWN (-1)

/* A 128-bit XXH3 hash of a file's content, in hex; empty if unknown. */
typedef struct {
    char hex[33];
} Digest;

/* The time now, as a file's. */
gint64 facts_now(void);

/* Kept within what can be counted in nanoseconds, and subtracted. */
gint64 facts_time_from(gint64 seconds, gint64 nanoseconds);

struct timespec facts_time(const Facts *facts);

gboolean facts_same_kind(const Facts *first, const Facts *second);

/* Whether kind, size and time agree. */
gboolean facts_same_version(const Facts *first, const Facts *second);

/* FALSE if either is unknown. */
gboolean digest_equal(const Digest *first, const Digest *second);

/* Called with each piece that digest_file reads, which stops at the first result that is not OK. */
typedef Result (*DigestPieceFunc)(const void *piece, gsize length, gint64 offset,
                                  gpointer user_data);

/* Reads `fd`, which is on `side`, from its start to its end. `on_piece` may be NULL. */
Result digest_file(int fd, Side side, DigestPieceFunc on_piece, gpointer user_data, Digest *digest);

/* The digest of a symlink. */
Digest digest_of_target(const char *target);
