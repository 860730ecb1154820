#include "lab/predict/cache-comparison.h"

/* The agent hears of an access only once the filter has passed it. */
#define FETCH_DELAY (6 * G_TIME_SPAN_SECOND)

typedef struct {
    GList link; /* its data is set while the file is cached */
    guint64 bytes;
    gint64 ready_us;
} Copy;

typedef struct {
    FileId id;
    guint64 bytes;
    Copy copies[2]; /* by cache */
} File;

typedef struct {
    GQueue copies; /* the latest first */
    guint64 bytes;
    guint64 waits;
    guint64 fetched_bytes;
} Cache;

struct CacheComparison {
    guint64 capacity;
    Cache caches[2]; /* by whether it fetches ahead */
    GHashTable *by_path;
    GPtrArray *files;
    Successors *successors;
    FileId previous;
};

CacheComparison *cache_comparison_new(Predictor predictor, guint64 capacity)
{
    CacheComparison *comparison = g_new0(CacheComparison, 1);
    comparison->capacity = capacity;
    comparison->by_path = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    comparison->files = g_ptr_array_new_with_free_func(g_free);
    comparison->successors = successors_new(predictor);
    comparison->previous = FILE_NONE;
    return comparison;
}

void cache_comparison_free(CacheComparison *comparison)
{
    g_hash_table_unref(comparison->by_path);
    g_ptr_array_unref(comparison->files);
    successors_free(comparison->successors);
    g_free(comparison);
}

static void evict(Cache *cache, Copy *copy)
{
    if (g_steal_pointer(&copy->link.data) == NULL)
        return;
    g_queue_unlink(&cache->copies, &copy->link);
    cache->bytes -= copy->bytes;
}

static void keep(CacheComparison *comparison, guint which, File *file, gint64 ready_us)
{
    Cache *cache = &comparison->caches[which];
    Copy *copy = &file->copies[which];
    evict(cache, copy);
    if (file->bytes > comparison->capacity)
        return;
    while (cache->bytes + file->bytes > comparison->capacity)
        evict(cache, g_queue_peek_tail(&cache->copies));
    *copy = (Copy){{copy}, file->bytes, ready_us};
    g_queue_push_head_link(&cache->copies, &copy->link);
    cache->bytes += file->bytes;
}

static void use(CacheComparison *comparison, guint which, File *file, const Access *access)
{
    const Copy *copy = &file->copies[which];
    if (access->op != ACCESS_CREATE) {
        comparison->caches[which].waits +=
            copy->link.data == NULL || copy->ready_us > access->time_us;
        comparison->caches[which].fetched_bytes += copy->link.data == NULL ? file->bytes : 0;
    }
    keep(comparison, which, file, access->time_us);
}

static void fetch_ahead(CacheComparison *comparison, FileId from, gint64 time_us)
{
    FileId chain[SUCCESSORS_CHAIN];
    guint length = successors_follow(comparison->successors, from, chain);
    for (guint i = 0; i < length; i++) {
        File *file = comparison->files->pdata[chain[i]];
        if (file->copies[TRUE].link.data != NULL || file->bytes > comparison->capacity)
            continue;
        comparison->caches[TRUE].fetched_bytes += file->bytes;
        keep(comparison, TRUE, file, time_us + FETCH_DELAY);
    }
}

void cache_comparison_add(CacheComparison *comparison, const Access *access)
{
    if (!successors_count_access(access))
        return;
    File *file = g_hash_table_lookup(comparison->by_path, access->path);
    if (file == NULL) {
        file = g_new0(File, 1);
        file->id = comparison->files->len;
        g_ptr_array_add(comparison->files, file);
        g_hash_table_insert(comparison->by_path, g_strdup(access->path), file);
    }
    if (access->size != ACCESS_SIZE_UNKNOWN)
        file->bytes = access->size;
    use(comparison, FALSE, file, access);
    use(comparison, TRUE, file, access);
    if (comparison->previous == file->id)
        return;
    if (comparison->previous != FILE_NONE)
        successors_learn(comparison->successors, comparison->previous, file->id);
    comparison->previous = file->id;
    fetch_ahead(comparison, file->id, access->time_us);
}

GVariant *cache_comparison_results(const CacheComparison *comparison)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint which = 0; which < G_N_ELEMENTS(comparison->caches); which++)
        g_variant_builder_add_parsed(
            &list, "{'fetches_ahead': <%b>, 'waits': <%t>, 'fetched_bytes': <%t>}", which,
            comparison->caches[which].waits, comparison->caches[which].fetched_bytes);
    return g_variant_builder_end(&list);
}
