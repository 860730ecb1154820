#include "hoard/pull/stream.h"

#include <errno.h>
#include <string.h>

#include "hoard/local/intent.h"
#include "hoard/local/open-file.h"
#include "hoard/pull/health.h"
#include "hoard/pull/merge.h"
#include "source/reads.h"

#define SMALLEST_CHUNK ((gint64)128 * 1024)
#define LARGEST_CHUNK ((gint64)8 * 1024 * 1024)

/* Chunks grow while reading goes on in order and they take less than this. */
#define QUICK_CHUNK (250 * G_TIME_SPAN_MILLISECOND)

/* Two, because the kernel's read-ahead may arrive out of order. */
#define KEPT_CHUNKS 2

typedef struct {
    gint64 offset;
    GBytes *bytes;
} Chunk;

struct Stream {
    Location *location;
    gint64 id;
    Facts version;

    GMutex lock;
    Chunk chunks[KEPT_CHUNKS]; /* newest first */
    gint64 next_length;
};

static int read_chunk(Location *location, gint64 id, gint64 length, Chunk *chunk, Facts *facts)
{
    for (;;) {
        Node node;
        hoard_begin(location->hoard);
        g_autofree char *path =
            node_load(location->hoard, id, &node) ? node_source_path(location->hoard, &node) : NULL;
        int error = hoard_commit(location->hoard, path != NULL ? 0 : ESTALE);
        if (error == 0)
            error = source_read(location->source, path, chunk->offset, length,
                                &(Waiter){.is_person = TRUE}, &chunk->bytes, facts);
        if (error != ENOENT || !intent_await_move(location, id, path))
            return error;
    }
}

static int check_version(Location *location, gint64 id, const Facts *facts)
{
    Node node;
    hoard_begin(location->hoard);
    if (!node_load(location->hoard, id, &node))
        return hoard_commit(location->hoard, ESTALE);
    if (node.copy != COPY_NONE || facts_same_version(facts, &node.base))
        return hoard_commit(location->hoard, 0);
    if (node_is_deleted(&node) || open_files_are_writing(location->hoard, id) ||
        db_get_int(location->hoard->db, "has-intent", "i", id))
        return hoard_commit(location->hoard, ESTALE);
    index_note_version(location, &node, facts);
    return hoard_commit(location->hoard, ESTALE);
}

int stream_open(Location *location, gint64 id, Stream **stream)
{
    if (!health_await_connected(location))
        return ENETDOWN;
    Chunk first = {0};
    Facts facts = {0};
    int error = read_chunk(location, id, SMALLEST_CHUNK, &first, &facts);
    /* A source that has just gone can look as if the file had. */
    if (error == EMEDIUMTYPE || (error == ENOENT && !health_check(location, HEALTH_QUICK)))
        return ENETDOWN;
    if (error == 0)
        error = check_version(location, id, &facts);
    if (error != 0) {
        g_clear_pointer(&first.bytes, g_bytes_unref);
        return error == EAGAIN ? ESTALE : error;
    }
    *stream = g_new(Stream, 1);
    **stream = (Stream){location, id, facts, .chunks = {first}, .next_length = 2 * SMALLEST_CHUNK};
    g_mutex_init(&(*stream)->lock);
    return 0;
}

static gint64 chunk_end(const Chunk *chunk)
{
    return chunk->offset + (chunk->bytes != NULL ? (gint64)g_bytes_get_size(chunk->bytes) : 0);
}

static int load_chunk(Stream *stream, gint64 offset)
{
    Chunk chunk = {.offset = offset - offset % SMALLEST_CHUNK};
    gint64 length =
        chunk.offset == chunk_end(&stream->chunks[0]) ? stream->next_length : SMALLEST_CHUNK;
    gint64 start = g_get_monotonic_time();
    Facts facts = {0};
    int error = read_chunk(stream->location, stream->id, length, &chunk, &facts);
    if (error == 0 && !facts_same_version(&facts, &stream->version))
        error = ESTALE;
    if (error != 0) {
        g_clear_pointer(&chunk.bytes, g_bytes_unref);
        return error == EAGAIN || error == ENOENT ? ESTALE : error;
    }
    gboolean was_quick = g_get_monotonic_time() - start < QUICK_CHUNK;
    stream->next_length = was_quick ? MIN(2 * length, LARGEST_CHUNK) : length;
    g_clear_pointer(&stream->chunks[KEPT_CHUNKS - 1].bytes, g_bytes_unref);
    memmove(stream->chunks + 1, stream->chunks, (KEPT_CHUNKS - 1) * sizeof(Chunk));
    stream->chunks[0] = chunk;
    return 0;
}

static const Chunk *find_chunk(const Stream *stream, gint64 offset)
{
    for (const Chunk *chunk = stream->chunks; chunk < stream->chunks + KEPT_CHUNKS; chunk++) {
        if (offset >= chunk->offset && offset < chunk_end(chunk))
            return chunk;
    }
    return NULL;
}

gssize stream_read(Stream *stream, char *buffer, gsize length, gint64 offset)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&stream->lock);
    gint64 end = MIN(offset + (gint64)length, stream->version.size);
    for (gint64 position = offset; position < end;) {
        const Chunk *chunk = find_chunk(stream, position);
        if (chunk == NULL) {
            int error = load_chunk(stream, position);
            if (error != 0)
                return -error;
            continue;
        }
        gint64 count = MIN(end, chunk_end(chunk)) - position;
        const char *data = g_bytes_get_data(chunk->bytes, NULL);
        memcpy(buffer + (position - offset), data + (position - chunk->offset), count);
        position += count;
    }
    return MAX(end - offset, 0);
}

gboolean stream_needs_source(const Stream *stream)
{
    return stream->version.size > SMALLEST_CHUNK;
}

void stream_free(Stream *stream)
{
    for (int i = 0; i < KEPT_CHUNKS; i++)
        g_clear_pointer(&stream->chunks[i].bytes, g_bytes_unref);
    g_mutex_clear(&stream->lock);
    g_free(stream);
}
