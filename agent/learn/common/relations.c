#include "learn/common/relations.h"

#include <string.h>

#include "learn/common/names.h"

struct Relations {
    GPtrArray *all;
    GPtrArray *mentions;
    GHashTable *by_path;
};

static void mention_free(gpointer data)
{
    Mention *mention = data;
    g_slist_free(mention->relations);
    g_free(mention);
}

Relations *relations_new(void)
{
    Relations *relations = g_atomic_rc_box_new(Relations);
    relations->all = g_ptr_array_new_with_free_func(g_free);
    relations->mentions = g_ptr_array_new_with_free_func(mention_free);
    relations->by_path = g_hash_table_new(names_hash, g_str_equal);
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
    g_ptr_array_unref(relations->mentions);
    g_ptr_array_unref(relations->all);
}

void relations_unref(Relations *relations)
{
    g_atomic_rc_box_release_full(relations, relations_clear);
}

static Mention *intern(Relations *relations, const char *path)
{
    Mention *mention = g_hash_table_lookup(relations->by_path, path);
    if (mention != NULL)
        return mention;
    gsize size = strlen(path) + 1;
    mention = g_malloc(sizeof *mention + size);
    *mention = (Mention){.index = relations->mentions->len};
    memcpy(mention->path, path, size);
    g_ptr_array_add(relations->mentions, mention);
    g_hash_table_insert(relations->by_path, mention->path, mention);
    return mention;
}

void relations_add(Relations *relations, RelationKind kind, int weight, const char *const *paths,
                   guint count)
{
    if (count < 2)
        return;
    Relation *relation = g_malloc(sizeof *relation + count * sizeof(Mention *));
    *relation = (Relation){kind, weight, count};
    for (guint i = 0; i < count; i++) {
        Mention *mention = intern(relations, paths[i]);
        relation->mentions[i] = mention;
        if (i == 0 || kind != RELATION_NEEDS)
            mention->relations = g_slist_prepend(mention->relations, relation);
    }
    g_ptr_array_add(relations->all, relation);
}

const GPtrArray *relations_list(const Relations *relations)
{
    return relations->all;
}

const GPtrArray *relations_mentions(const Relations *relations)
{
    return relations->mentions;
}

const GSList *relations_of(const Relations *relations, const char *path)
{
    const Mention *mention =
        relations->all->len > 0 ? g_hash_table_lookup(relations->by_path, path) : NULL;
    return mention != NULL ? mention->relations : NULL;
}
