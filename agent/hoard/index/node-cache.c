#include "hoard/index/node-cache.h"

#include <sys/resource.h>

#include "base/fd.h"

/* Files of one folder have neighbouring ids, and so do not push each other out. */
#define PLACES 4096

typedef struct {
    Node node;
    int fd; /* or -1 */
} Entry;

struct NodeCache {
    Entry *entries[PLACES];
    int fd_limit;
};

static void entry_free(Entry *entry)
{
    fd_clear(&entry->fd);
    g_free(entry);
}

static Entry *find(const NodeCache *cache, gint64 id)
{
    Entry *entry = cache->entries[(guint64)id % PLACES];
    return entry != NULL && entry->node.id == id ? entry : NULL;
}

const Node *node_cache_find(const NodeCache *cache, gint64 id)
{
    const Entry *entry = find(cache, id);
    return entry != NULL ? &entry->node : NULL;
}

static void on_row_changed(const char *table, gint64 id, gpointer data)
{
    NodeCache *cache = data;
    if (find(cache, id) != NULL && g_str_equal(table, "nodes"))
        g_clear_pointer(&cache->entries[(guint64)id % PLACES], entry_free);
}

NodeCache *node_cache_new(Db *db)
{
    NodeCache *cache = g_new0(NodeCache, 1);
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        cache->fd_limit = (int)MIN(limit.rlim_cur / 4, G_MAXINT);
    db_watch_rows(db, on_row_changed, cache);
    return cache;
}

void node_cache_keep(NodeCache *cache, const Node *node)
{
    if (find(cache, node->id) != NULL)
        return;
    Entry **place = &cache->entries[(guint64)node->id % PLACES];
    g_clear_pointer(place, entry_free);
    *place = g_new(Entry, 1);
    **place = (Entry){*node, -1};
}

void node_cache_offer_fd(NodeCache *cache, gint64 id, int *fd)
{
    Entry *entry = find(cache, id);
    if (entry != NULL && entry->fd < 0 && *fd < cache->fd_limit)
        entry->fd = g_steal_fd(fd);
}

int node_cache_take_fd(NodeCache *cache, gint64 id)
{
    Entry *entry = find(cache, id);
    return entry != NULL ? g_steal_fd(&entry->fd) : -1;
}

void node_cache_clear(NodeCache *cache)
{
    for (guint i = 0; i < PLACES; i++)
        g_clear_pointer(&cache->entries[i], entry_free);
}

void node_cache_free(NodeCache *cache)
{
    node_cache_clear(cache);
    g_free(cache);
}
