#include "source/facts.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

#include "base/fd.h"
#include "observe/own-use.h"

#define TEMPORARY_SUFFIX ".tmp"
#define TAG_DIGITS 16
#define PIECE_BYTES ((gsize)256 * 1024)

/* FAT counts in steps of two seconds; the third allows for clocks that differ a little. */
#define COARSEST_TICK_NS (3 * NANOSECONDS)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(XXH3_state_t, XXH3_freeState)

gint64 facts_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * NANOSECONDS + now.tv_nsec;
}

gint64 facts_time_from(gint64 seconds, gint64 nanoseconds)
{
    gint64 last_second = G_MAXINT64 / NANOSECONDS / 2;
    return CLAMP(seconds, -last_second, last_second) * NANOSECONDS + nanoseconds;
}

char *name_make_temporary(void)
{
    return g_strdup_printf(OWN_NAME_PREFIX "%08x%08x" TEMPORARY_SUFFIX, g_random_int(),
                           g_random_int());
}

static gboolean is_tagged(const char *name, const char *prefix, const char *suffix)
{
    if (!g_str_has_prefix(name, prefix))
        return FALSE;
    const char *tag = name + strlen(prefix);
    return strspn(tag, "0123456789abcdef") == TAG_DIGITS && g_str_equal(tag + TAG_DIGITS, suffix);
}

gboolean name_is_temporary(const char *name)
{
    /* The second is what libfuse makes of a file that is deleted while it is open. */
    return is_tagged(name, OWN_NAME_PREFIX, TEMPORARY_SUFFIX) ||
           is_tagged(name, ".fuse_hidden", "");
}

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
    gint64 age = facts_now() - facts->mtime_ns;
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
