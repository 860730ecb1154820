#include "lab/predict/cache-race.h"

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

struct CacheRace {
    guint64 capacity;
    Cache caches[2]; /* by whether it fetches ahead */
    GHashTable *by_path;
    GPtrArray *files;
    Successors *successors;
    FileId previous;
};

CacheRace *cache_race_new(Predictor predictor, guint64 capacity)
{
    CacheRace *race = g_new0(CacheRace, 1);
    race->capacity = capacity;
    race->by_path = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    race->files = g_ptr_array_new_with_free_func(g_free);
    race->successors = successors_new(predictor);
    race->previous = FILE_NONE;
    return race;
}

void cache_race_free(CacheRace *race)
{
    g_hash_table_unref(race->by_path);
    g_ptr_array_unref(race->files);
    successors_free(race->successors);
    g_free(race);
}

static void evict(Cache *cache, Copy *copy)
{
    if (g_steal_pointer(&copy->link.data) == NULL)
        return;
    g_queue_unlink(&cache->copies, &copy->link);
    cache->bytes -= copy->bytes;
}

static void keep(CacheRace *race, guint which, File *file, gint64 ready_us)
{
    Cache *cache = &race->caches[which];
    Copy *copy = &file->copies[which];
    evict(cache, copy);
    if (file->bytes > race->capacity)
        return;
    while (cache->bytes + file->bytes > race->capacity)
        evict(cache, g_queue_peek_tail(&cache->copies));
    *copy = (Copy){{copy}, file->bytes, ready_us};
    g_queue_push_head_link(&cache->copies, &copy->link);
    cache->bytes += file->bytes;
}

static void use(CacheRace *race, guint which, File *file, const Access *access)
{
    const Copy *copy = &file->copies[which];
    if (access->op != ACCESS_CREATE) {
        race->caches[which].waits += copy->link.data == NULL || copy->ready_us > access->time_us;
        race->caches[which].fetched_bytes += copy->link.data == NULL ? file->bytes : 0;
    }
    keep(race, which, file, access->time_us);
}

static void fetch_ahead(CacheRace *race, FileId from, gint64 time_us)
{
    FileId chain[SUCCESSORS_CHAIN];
    guint length = successors_follow(race->successors, from, chain);
    for (guint i = 0; i < length; i++) {
        File *file = race->files->pdata[chain[i]];
        if (file->copies[TRUE].link.data != NULL || file->bytes > race->capacity)
            continue;
        race->caches[TRUE].fetched_bytes += file->bytes;
        keep(race, TRUE, file, time_us + FETCH_DELAY);
    }
}

void cache_race_add(CacheRace *race, const Access *access)
{
    if (!successors_count_access(access))
        return;
    File *file = g_hash_table_lookup(race->by_path, access->path);
    if (file == NULL) {
        file = g_new0(File, 1);
        file->id = race->files->len;
        g_ptr_array_add(race->files, file);
        g_hash_table_insert(race->by_path, g_strdup(access->path), file);
    }
    if (access->size != ACCESS_SIZE_UNKNOWN)
        file->bytes = access->size;
    use(race, FALSE, file, access);
    use(race, TRUE, file, access);
    if (race->previous == file->id)
        return;
    if (race->previous != FILE_NONE)
        successors_learn(race->successors, race->previous, file->id);
    race->previous = file->id;
    fetch_ahead(race, file->id, access->time_us);
}

GVariant *cache_race_results(const CacheRace *race)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint which = 0; which < G_N_ELEMENTS(race->caches); which++)
        g_variant_builder_add_parsed(
            &list, "{'fetches_ahead': <%b>, 'waits': <%t>, 'fetched_bytes': <%t>}", which,
            race->caches[which].waits, race->caches[which].fetched_bytes);
    return g_variant_builder_end(&list);
}
