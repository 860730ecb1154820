#include "learn/candidates/stems.h"

#include <string.h>

#include "learn/common/names.h"

#define FNV_BASIS G_GUINT64_CONSTANT(0xcbf29ce484222325)
#define FNV_PRIME G_GUINT64_CONSTANT(0x100000001b3)

typedef struct {
    guint64 hash;
    gsize offset; /* of the path */
} Stem;

struct Stems {
    GArray *stems;
    GString *paths;
};

Stems *stems_new(void)
{
    Stems *stems = g_new(Stems, 1);
    *stems = (Stems){g_array_new(FALSE, FALSE, sizeof(Stem)), g_string_new(NULL)};
    return stems;
}

void stems_free(Stems *stems)
{
    g_array_unref(stems->stems);
    g_string_free(stems->paths, TRUE);
    g_free(stems);
}

void stems_add(Stems *stems, const char *path)
{
    const char *name = names_last(path);
    const char *dot = strrchr(name, '.');
    /* In photo.2 and notes.2024, what follows the dot is no extension. */
    gboolean has_extension = dot != NULL && dot != name && dot[1 + strspn(dot + 1, "0123456789")];
    const char *end = has_extension ? dot : name + strlen(name);
    Stem stem = {FNV_BASIS, stems->paths->len};
    for (const char *byte = name; byte < end; byte++)
        stem.hash = (stem.hash ^ (guchar)*byte) * FNV_PRIME;
    g_array_append_val(stems->stems, stem);
    g_string_append_len(stems->paths, path, (gssize)strlen(path) + 1);
}

static int compare_stems(gconstpointer first, gconstpointer second)
{
    const Stem *a = first, *b = second;
    return (a->hash > b->hash) - (a->hash < b->hash);
}

void stems_relate(Stems *stems, Relations *relations)
{
    if (stems->stems->len == 0)
        return;
    g_array_sort(stems->stems, compare_stems);
    g_autoptr(GPtrArray) group = g_ptr_array_new();
    for (guint i = 0; i < stems->stems->len; i++) {
        const Stem *stem = &g_array_index(stems->stems, Stem, i);
        g_ptr_array_add(group, stems->paths->str + stem->offset);
        if (i + 1 < stems->stems->len && stem[1].hash == stem->hash)
            continue;
        relations_add(relations, RELATION_GROUP, WEIGHT_NAMESAKE, (const char *const *)group->pdata,
                      group->len);
        g_ptr_array_set_size(group, 0);
    }
    g_array_set_size(stems->stems, 0);
    g_string_truncate(stems->paths, 0);
}
