#include "learn/relations.h"

#define PATH_CHUNK_BYTES 16384

struct Relations {
    GStringChunk *paths;
    GPtrArray *all;
    GHashTable *by_path; /* → GSList */
};

Relations *relations_new(void)
{
    Relations *relations = g_atomic_rc_box_new(Relations);
    relations->paths = g_string_chunk_new(PATH_CHUNK_BYTES);
    relations->all = g_ptr_array_new_with_free_func(g_free);
    relations->by_path =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_slist_free);
    return relations;
}

Relations *relations_ref(Relations *relations)
{
    return g_atomic_rc_box_acquire(relations);
}

static void relations_clear(gpointer data)
{
    Relations *relations = data;
    g_hash_table_unref(relations->by_path);
    g_ptr_array_unref(relations->all);
    g_string_chunk_free(relations->paths);
}

void relations_unref(Relations *relations)
{
    g_atomic_rc_box_release_full(relations, relations_clear);
}

static void index_path(Relations *relations, const char *path, Relation *relation)
{
    GSList *others = g_hash_table_lookup(relations->by_path, path);
    if (others == NULL)
        g_hash_table_insert(relations->by_path, (gpointer)path, g_slist_prepend(NULL, relation));
    else
        others->next = g_slist_prepend(others->next, relation);
}

void relations_add(Relations *relations, RelationKind kind, int weight, const char *const *paths,
                   guint count)
{
    if (count < 2)
        return;
    Relation *relation = g_malloc(sizeof *relation + count * sizeof *paths);
    *relation = (Relation){kind, weight, count};
    for (guint i = 0; i < count; i++) {
        relation->paths[i] = g_string_chunk_insert_const(relations->paths, paths[i]);
        if (i == 0 || kind != RELATION_NEEDS)
            index_path(relations, relation->paths[i], relation);
    }
    g_ptr_array_add(relations->all, relation);
}

const GPtrArray *relations_list(const Relations *relations)
{
    return relations->all;
}

const GSList *relations_of(const Relations *relations, const char *path)
{
    return relations->all->len > 0 ? g_hash_table_lookup(relations->by_path, path) : NULL;
}
