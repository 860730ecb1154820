#include "source/common/facts.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

#include "base/fd.h"

#define PIECE_BYTES ((gsize)256 * 1024)
#define SMALL_FILE_BYTES ((gssize)32 * 1024)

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

gboolean digest_equal(const Digest *first, const Digest *second)
{
    return first->hex[0] != '\0' && strcmp(first->hex, second->hex) == 0;
}

static void set_digest(Digest *digest, XXH128_hash_t hash)
{
    g_snprintf(digest->hex, sizeof digest->hex,
               "%016" G_GINT64_MODIFIER "x%016" G_GINT64_MODIFIER "x", (guint64)hash.high64,
               (guint64)hash.low64);
}

static Result digest_pieces(int fd, Side side, DigestPieceFunc on_piece, gpointer user_data,
                            Digest *digest)
{
    g_autofree char *piece = g_malloc(PIECE_BYTES);
    g_autoptr(XXH3_state_t) state = XXH3_createState();
    if (state == NULL)
        return result_from_local(ENOMEM);
    XXH3_128bits_reset(state);
    gssize length = PIECE_BYTES;
    for (gint64 offset = 0; length == PIECE_BYTES; offset += length) {
        length = fd_read_at(fd, piece, PIECE_BYTES, offset);
        if (length < 0)
            return side == SIDE_LOCAL ? result_from_local((int)-length)
                                      : result_from_source((int)-length);
        XXH3_128bits_update(state, piece, length);
        if (on_piece != NULL)
            RETURN_UNLESS_OK(on_piece(piece, length, offset, user_data));
    }
    set_digest(digest, XXH3_128bits_digest(state));
    return RESULT_OK;
}

Result digest_file(int fd, Side side, DigestPieceFunc on_piece, gpointer user_data, Digest *digest)
{
    /* On a source, a short first read would cost a round trip. */
    if (side != SIDE_LOCAL)
        return digest_pieces(fd, side, on_piece, user_data, digest);
    char content[SMALL_FILE_BYTES];
    gssize length = fd_read_at(fd, content, sizeof content, 0);
    if (length < 0)
        return result_from_local((int)-length);
    if (length == SMALL_FILE_BYTES)
        return digest_pieces(fd, side, on_piece, user_data, digest);
    if (on_piece != NULL)
        RETURN_UNLESS_OK(on_piece(content, length, 0, user_data));
    set_digest(digest, XXH3_128bits(content, length));
    return RESULT_OK;
}

Digest digest_of_target(const char *target)
{
    Digest digest;
    g_autofree char *hex = g_compute_checksum_for_string(G_CHECKSUM_SHA256, target, -1);
    g_strlcpy(digest.hex, hex, sizeof digest.hex);
    return digest;
}
