#include "learn/model/streams.h"

#include <string.h>

/* Closes and exits can go unseen, so the oldest give way. */
#define OPEN_MAX_FILES 16
#define STREAMS_MAX 512

typedef struct {
    FileId file;
    guint32 clock;
} Reference;

typedef struct {
    int parent_pid; /* 0 if the fork was not seen */
    gint64 last_us;
    guint32 clock; /* counts references */
    guint32 birth; /* the clock at the fork */
    guint open_count;
    FileId open[OPEN_MAX_FILES];
    guint count;
    Reference recent[]; /* each file's latest, newest first */
} Stream;

struct Streams {
    const LearnParams *params;
    Stream *shared;
    GHashTable *by_pid;
    Sample *samples;
};

static gsize stream_size(const Streams *streams)
{
    return sizeof(Stream) + streams->params->window * sizeof(Reference);
}

Streams *streams_new(const LearnParams *params)
{
    Streams *streams = g_new0(Streams, 1);
    streams->params = params;
    streams->shared = g_malloc0(stream_size(streams));
    streams->by_pid = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    streams->samples = g_new(Sample, params->window + OPEN_MAX_FILES);
    return streams;
}

void streams_free(Streams *streams)
{
    g_free(streams->shared);
    g_hash_table_unref(streams->by_pid);
    g_free(streams->samples);
    g_free(streams);
}

static Stream *find(const Streams *streams, int pid)
{
    return pid == 0 ? streams->shared : g_hash_table_lookup(streams->by_pid, GINT_TO_POINTER(pid));
}

static void drop_idlest(Streams *streams)
{
    GHashTableIter iter;
    gpointer pid, stream, idlest = NULL;
    gint64 oldest_us = G_MAXINT64;
    g_hash_table_iter_init(&iter, streams->by_pid);
    while (g_hash_table_iter_next(&iter, &pid, &stream)) {
        if (((Stream *)stream)->last_us <= oldest_us) {
            oldest_us = ((Stream *)stream)->last_us;
            idlest = pid;
        }
    }
    g_hash_table_remove(streams->by_pid, idlest);
}

static Stream *inherit(Streams *streams, const Stream *parent, int parent_pid, int pid)
{
    Stream *stream = g_memdup2(parent, stream_size(streams));
    stream->parent_pid = parent_pid;
    stream->birth = stream->clock;
    stream->open_count = 0;
    if (g_hash_table_size(streams->by_pid) >= STREAMS_MAX)
        drop_idlest(streams);
    g_hash_table_insert(streams->by_pid, GINT_TO_POINTER(pid), stream);
    return stream;
}

static Stream *find_or_start(Streams *streams, int pid)
{
    Stream *stream = find(streams, pid);
    return stream != NULL ? stream : inherit(streams, streams->shared, 0, pid);
}

static void advance(const Streams *streams, Stream *stream, gint64 time_us)
{
    if (time_us - stream->last_us >= streams->params->break_us)
        stream->count = stream->open_count = 0;
    stream->last_us = time_us;
}

static void remember(const Streams *streams, Stream *stream, FileId file)
{
    guint place = 0;
    while (place < stream->count && stream->recent[place].file != file)
        place++;
    if (place == streams->params->window)
        place--;
    else if (place == stream->count)
        stream->count++;
    memmove(stream->recent + 1, stream->recent, place * sizeof(Reference));
    stream->recent[0] = (Reference){file, ++stream->clock};
}

static int find_open(const Stream *stream, FileId file)
{
    for (guint i = 0; i < stream->open_count; i++)
        if (stream->open[i] == file)
            return (int)i;
    return -1;
}

static guint measure(Streams *streams, const Stream *stream, FileId file)
{
    guint count = 0;
    for (guint i = 0; i < stream->open_count; i++)
        if (stream->open[i] != file)
            streams->samples[count++] = (Sample){stream->open[i], 0};
    for (guint i = 0; i < stream->count && stream->recent[i].file != file; i++) {
        guint32 distance = stream->clock + 1 - stream->recent[i].clock;
        if (distance > streams->params->window)
            break;
        if (find_open(stream, stream->recent[i].file) < 0)
            streams->samples[count++] = (Sample){stream->recent[i].file, distance};
    }
    return count;
}

const Sample *streams_refer(Streams *streams, int pid, FileId file, gint64 time_us, guint *count)
{
    Stream *stream = find_or_start(streams, pid);
    advance(streams, stream, time_us);
    *count = measure(streams, stream, file);
    remember(streams, stream, file);

    /* With no known parent to carry it, the next new process would know nothing of this one. */
    if (pid != 0 && stream->parent_pid == 0) {
        advance(streams, streams->shared, time_us);
        remember(streams, streams->shared, file);
    }
    return streams->samples;
}

static void remove_open(Stream *stream, guint place)
{
    stream->open_count--;
    memmove(stream->open + place, stream->open + place + 1,
            (stream->open_count - place) * sizeof(FileId));
}

void streams_open(Streams *streams, int pid, FileId file)
{
    Stream *stream = find_or_start(streams, pid);
    /* Not counted, because fanotify merges repeated closes. */
    if (find_open(stream, file) >= 0)
        return;
    if (stream->open_count == OPEN_MAX_FILES)
        remove_open(stream, 0);
    stream->open[stream->open_count++] = file;
}

void streams_close(Streams *streams, int pid, FileId file)
{
    Stream *stream = find(streams, pid);
    int place = stream != NULL ? find_open(stream, file) : -1;
    if (place >= 0)
        remove_open(stream, place);
}

void streams_fork(Streams *streams, int pid, int child_pid, gint64 time_us)
{
    if (child_pid == 0 || child_pid == pid)
        return;
    Stream *parent = find_or_start(streams, pid);
    advance(streams, parent, time_us);
    inherit(streams, parent, pid, child_pid);
}

void streams_exit(Streams *streams, int pid)
{
    Stream *child = pid != 0 ? find(streams, pid) : NULL;
    if (child == NULL)
        return;
    Stream *parent = child->parent_pid != 0 ? find(streams, child->parent_pid) : NULL;
    if (parent != NULL) {
        advance(streams, parent, MAX(child->last_us, parent->last_us));
        for (guint i = child->count; i-- > 0;)
            if (child->clock - child->recent[i].clock < child->clock - child->birth)
                remember(streams, parent, child->recent[i].file);
    }
    g_hash_table_remove(streams->by_pid, GINT_TO_POINTER(pid));
}

static void renumber(gpointer pid, gpointer data, gpointer user_data)
{
    Stream *stream = data;
    const FileId *new_ids = user_data;
    guint kept = 0;
    for (guint i = 0; i < stream->count; i++) {
        Reference reference = {new_ids[stream->recent[i].file], stream->recent[i].clock};
        if (reference.file != FILE_NONE)
            stream->recent[kept++] = reference;
    }
    stream->count = kept;
    kept = 0;
    for (guint i = 0; i < stream->open_count; i++)
        if (new_ids[stream->open[i]] != FILE_NONE)
            stream->open[kept++] = new_ids[stream->open[i]];
    stream->open_count = kept;
}

void streams_renumber(Streams *streams, const FileId *new_ids)
{
    renumber(NULL, streams->shared, (gpointer)new_ids);
    g_hash_table_foreach(streams->by_pid, renumber, (gpointer)new_ids);
}
