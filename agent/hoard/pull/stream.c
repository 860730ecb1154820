#include "hoard/pull/stream.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/transaction.h"
#include "hoard/local/intent.h"
#include "hoard/local/open-files.h"
#include "hoard/local/outside-edits.h"
#include "hoard/pull/health.h"
#include "source/calls/reads.h"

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
    Remote *remote;
    gint64 id;
    Facts version;

    GMutex lock;
    Chunk chunks[KEPT_CHUNKS]; /* newest first */
    gint64 next_length;
};

static Result read_chunk(Remote *remote, gint64 id, gint64 length, Chunk *chunk, Facts *facts)
{
    for (;;) {
        g_autofree char *path = NULL;
        RETURN_UNLESS_OK(remote_find_path(remote, id, &path));
        Result result = source_read(remote->source, path, chunk->offset, length,
                                    &(Waiter){.is_person = TRUE}, &chunk->bytes, facts);
        if (result.outcome != OUTCOME_ABSENT || !intent_await_move(remote->location, id, path))
            return result;
    }
}

/* Locked. */
static Result check_version(Location *location, gint64 id, const Facts *facts)
{
    Hoard *hoard = location->hoard;
    Node node;
    if (!node_load(hoard, id, &node))
        return RESULT_CHANGED;
    if (node.copy != COPY_NONE || facts_same_version(facts, &node.base))
        return RESULT_OK;
    if (!node_is_deleted(&node) && !open_files_are_writing(hoard, id) && !intents_has(hoard, id))
        outside_edit_note_version(location, &node, facts);
    return RESULT_CHANGED;
}

Result stream_open(Remote *remote, gint64 id, Stream **stream)
{
    Location *location = remote->location;
    RETURN_UNLESS_OK(health_await_connected(remote));
    g_autoptr(Stream) opened = g_new(Stream, 1);
    *opened = (Stream){remote, id, .next_length = 2 * SMALLEST_CHUNK};
    g_mutex_init(&opened->lock);
    Result result = read_chunk(remote, id, SMALLEST_CHUNK, opened->chunks, &opened->version);
    if (result_failed_with(result, SIDE_SOURCE, EMEDIUMTYPE))
        return RESULT_OFFLINE;
    /* A source that has just gone can look as if the file had. */
    if (result.outcome == OUTCOME_ABSENT)
        RETURN_UNLESS_OK(health_check(remote, HEALTH_QUICK));
    RETURN_UNLESS_OK(result);
    RETURN_UNLESS_OK(
        IN_TRANSACTION(location->hoard, check_version(location, id, &opened->version)));
    *stream = g_steal_pointer(&opened);
    return RESULT_OK;
}

static gint64 chunk_end(const Chunk *chunk)
{
    return chunk->offset + (chunk->bytes != NULL ? (gint64)g_bytes_get_size(chunk->bytes) : 0);
}

static Result load_chunk(Stream *stream, gint64 offset)
{
    Chunk chunk = {.offset = offset - offset % SMALLEST_CHUNK};
    gint64 length =
        chunk.offset == chunk_end(&stream->chunks[0]) ? stream->next_length : SMALLEST_CHUNK;
    gint64 start = g_get_monotonic_time();
    Facts facts = {0};
    Result result = read_chunk(stream->remote, stream->id, length, &chunk, &facts);
    if (result.outcome == OUTCOME_ABSENT ||
        (result_is_ok(result) && !facts_same_version(&facts, &stream->version)))
        result = RESULT_CHANGED;
    if (!result_is_ok(result)) {
        g_clear_pointer(&chunk.bytes, g_bytes_unref);
        return result;
    }
    gboolean was_quick = g_get_monotonic_time() - start < QUICK_CHUNK;
    stream->next_length = was_quick ? MIN(2 * length, LARGEST_CHUNK) : length;
    g_clear_pointer(&stream->chunks[KEPT_CHUNKS - 1].bytes, g_bytes_unref);
    memmove(stream->chunks + 1, stream->chunks, (KEPT_CHUNKS - 1) * sizeof(Chunk));
    stream->chunks[0] = chunk;
    return RESULT_OK;
}

static const Chunk *find_chunk(const Stream *stream, gint64 offset)
{
    for (const Chunk *chunk = stream->chunks; chunk < stream->chunks + KEPT_CHUNKS; chunk++) {
        if (offset >= chunk->offset && offset < chunk_end(chunk))
            return chunk;
    }
    return NULL;
}

Result stream_read(Stream *stream, char *buffer, gsize *length, gint64 offset)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&stream->lock);
    gint64 end = MIN(offset + (gint64)*length, stream->version.size);
    for (gint64 position = offset; position < end;) {
        const Chunk *chunk = find_chunk(stream, position);
        if (chunk == NULL) {
            RETURN_UNLESS_OK(load_chunk(stream, position));
            continue;
        }
        gint64 count = MIN(end, chunk_end(chunk)) - position;
        const char *data = g_bytes_get_data(chunk->bytes, NULL);
        memcpy(buffer + (position - offset), data + (position - chunk->offset), count);
        position += count;
    }
    *length = MAX(end - offset, 0);
    return RESULT_OK;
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
