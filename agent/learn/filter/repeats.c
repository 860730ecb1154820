#include "learn/filter/repeats.h"

#include "learn/common/path-hash.h"

#define OPENS_MAX 16
#define FILES_MAX 100000

/* A count lasts while the file is opened in each span. */
#define SPAN_US (5 * G_TIME_SPAN_SECOND)

/* So that a file stays recent for as long as the loop runs. */
#define AMNESTY_US (20 * G_TIME_SPAN_MINUTE)

struct Repeats {
    GHashTable *current; /* hash of path and pid → opens */
    GHashTable *previous;
    gint64 span_start_us;
    gint64 amnesty_us;
};

Repeats *repeats_new(void)
{
    Repeats repeats = {g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL)};
    return g_memdup2(&repeats, sizeof repeats);
}

void repeats_free(Repeats *repeats)
{
    g_hash_table_unref(repeats->current);
    g_hash_table_unref(repeats->previous);
    g_free(repeats);
}

static void start_span_if_due(Repeats *repeats, gint64 now_us)
{
    gint64 age_us = ABS(now_us - repeats->span_start_us);
    if (age_us < SPAN_US && g_hash_table_size(repeats->current) < FILES_MAX)
        return;
    GHashTable *ended = repeats->current;
    repeats->current = repeats->previous;
    repeats->previous = ended;
    repeats->span_start_us = now_us;
    g_hash_table_remove_all(repeats->current);
    if (age_us >= 2 * SPAN_US || ABS(now_us - repeats->amnesty_us) >= AMNESTY_US) {
        g_hash_table_remove_all(repeats->previous);
        repeats->amnesty_us = now_us;
    }
}

static gpointer key_of(const Access *access)
{
    return GUINT_TO_POINTER(path_hash(access->path) + (guint)access->pid);
}

static guint count_opens(const Repeats *repeats, gpointer key)
{
    gpointer opens = g_hash_table_lookup(repeats->current, key);
    return GPOINTER_TO_UINT(opens != NULL ? opens : g_hash_table_lookup(repeats->previous, key));
}

gboolean repeats_note_open(Repeats *repeats, const Access *access)
{
    start_span_if_due(repeats, access->time_us);
    gpointer key = key_of(access);
    guint before = count_opens(repeats, key);
    g_hash_table_insert(repeats->current, key, GUINT_TO_POINTER(MIN(before, OPENS_MAX) + 1));
    return before >= OPENS_MAX;
}

gboolean repeats_is_looping(const Repeats *repeats, const Access *access)
{
    return count_opens(repeats, key_of(access)) > OPENS_MAX;
}
