#include "source/facts.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

#include "base/fd.h"

#define PIECE_BYTES ((gsize)256 * 1024)

/* FAT counts in steps of two seconds; the third allows for clocks that differ a little. */
#define COARSEST_TICK_NS (3 * NANOSECONDS)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(XXH3_state_t, XXH3_freeState)

struct timespec facts_time(const Facts *facts)
{
    gint64 fraction = (facts->mtime_ns % NANOSECONDS + NANOSECONDS) % NANOSECONDS;
    return (struct timespec){(facts->mtime_ns - fraction) / NANOSECONDS, fraction};
}

gboolean facts_same_kind(const Facts *first, const Facts *second)
{
    return (first->mode & S_IFMT) == (second->mode & S_IFMT);
}

gboolean facts_same_version(const Facts *first, const Facts *second)
{
    return facts_same_kind(first, second) && first->size == second->size &&
           first->mtime_ns == second->mtime_ns;
}

gboolean facts_are_too_fresh(const Facts *facts)
{
    gint64 age = g_get_real_time() * 1000 - facts->mtime_ns;
    return facts->mtime_ns % NANOSECONDS == 0 && ABS(age) < COARSEST_TICK_NS;
}

gboolean digest_equal(const Digest *first, const Digest *second)
{
    return first->hex[0] != '\0' && strcmp(first->hex, second->hex) == 0;
}

int digest_file(int fd, DigestPieceFunc on_piece, gpointer user_data, Digest *digest)
{
    g_autofree char *piece = g_malloc(PIECE_BYTES);
    g_autoptr(XXH3_state_t) state = XXH3_createState();
    if (state == NULL)
        return ENOMEM;
    XXH3_128bits_reset(state);
    gssize length = PIECE_BYTES;
    for (gint64 offset = 0; length == PIECE_BYTES; offset += length) {
        length = fd_read_at(fd, piece, PIECE_BYTES, offset);
        if (length < 0)
            return (int)-length;
        XXH3_128bits_update(state, piece, length);
        int error = on_piece != NULL ? on_piece(piece, length, offset, user_data) : 0;
        if (error != 0)
            return error;
    }
    XXH128_hash_t hash = XXH3_128bits_digest(state);
    g_snprintf(digest->hex, sizeof digest->hex,
               "%016" G_GINT64_MODIFIER "x%016" G_GINT64_MODIFIER "x", (guint64)hash.high64,
               (guint64)hash.low64);
    return 0;
}
