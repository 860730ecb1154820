#include "hoard/node-cache.h"

/* Files of one folder have neighbouring ids, and so do not push each other out. */
#define PLACES 4096

struct NodeCache {
    Node *nodes[PLACES];
};

const Node *node_cache_find(const NodeCache *cache, gint64 id)
{
    const Node *node = cache->nodes[(guint64)id % PLACES];
    return node != NULL && node->id == id ? node : NULL;
}

static void on_row_changed(const char *table, gint64 id, gpointer data)
{
    NodeCache *cache = data;
    if (node_cache_find(cache, id) != NULL && g_str_equal(table, "nodes"))
        g_clear_pointer(&cache->nodes[(guint64)id % PLACES], g_free);
}

NodeCache *node_cache_new(Db *db)
{
    NodeCache *cache = g_new0(NodeCache, 1);
    db_watch_rows(db, on_row_changed, cache);
    return cache;
}

void node_cache_keep(NodeCache *cache, const Node *node)
{
    Node **place = &cache->nodes[(guint64)node->id % PLACES];
    if (*place == NULL)
        *place = g_new(Node, 1);
    **place = *node;
}

void node_cache_clear(NodeCache *cache)
{
    for (guint i = 0; i < PLACES; i++)
        g_clear_pointer(&cache->nodes[i], g_free);
}

void node_cache_free(NodeCache *cache)
{
    node_cache_clear(cache);
    g_free(cache);
}
