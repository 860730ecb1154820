/*
 * Coda's priority: a weighted sum of what the hoard profile says of a file and of how recently it
 * was used. A trace has no profile, so without pins this writes one as a user might, once: the
 * folders that were in use by the first disconnection, the busiest with the highest priority.
 */
#include "base/path.h"
#include "lab/simulate/ranker.h"

#define PROFILE_WEIGHT 0.5

typedef struct {
    GHashTable *references; /* folder → count; NULL until the profile is written */
    gsize most;
} Profile;

static gpointer start(void)
{
    return g_new0(Profile, 1);
}

static void stop(gpointer state)
{
    Profile *profile = state;
    g_clear_pointer(&profile->references, g_hash_table_unref);
    g_free(profile);
}

static void write_profile(Profile *profile, const GPtrArray *used)
{
    profile->references = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    profile->most = 1;
    for (guint i = 0; i < used->len; i++) {
        const TreeFile *file = used->pdata[i];
        char *folder = g_path_get_dirname(file->path);
        gsize count =
            GPOINTER_TO_SIZE(g_hash_table_lookup(profile->references, folder)) + file->references;
        g_hash_table_insert(profile->references, folder, GSIZE_TO_POINTER(count));
        profile->most = MAX(profile->most, count);
    }
}

/* From 0 to 1. */
static double hoard_priority(const Profile *profile, const char *const *pins, const char *path)
{
    if (pins == NULL || *pins == NULL) {
        g_autofree char *folder = g_path_get_dirname(path);
        return (double)GPOINTER_TO_SIZE(g_hash_table_lookup(profile->references, folder)) /
               (double)profile->most;
    }
    for (; *pins != NULL; pins++)
        if (path_below(path, *pins) != NULL)
            return 1;
    return 0;
}

static int compare_priorities(gconstpointer first, gconstpointer second, gpointer priorities)
{
    double a = ((double *)priorities)[(*(TreeFile *const *)first)->place];
    double b = ((double *)priorities)[(*(TreeFile *const *)second)->place];
    return (a < b) - (a > b);
}

static void rank(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    Profile *profile = state;
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    rank_by_recency(situation, used);
    if (profile->references == NULL)
        write_profile(profile, used);

    GPtrArray *files = tree_list(situation->tree);
    g_autofree double *priorities = g_new0(double, files->len + 1);
    for (guint i = 0; i < files->len; i++) {
        const TreeFile *file = files->pdata[i];
        priorities[file->place] =
            PROFILE_WEIGHT * hoard_priority(profile, situation->pins, file->path);
    }
    for (guint i = 0; i < used->len; i++)
        priorities[((TreeFile *)used->pdata[i])->place] +=
            (1 - PROFILE_WEIGHT) * (used->len - i) / (used->len + 1);
    g_ptr_array_extend(ranking, files, NULL, NULL);
    g_ptr_array_sort_with_data(ranking, compare_priorities, priorities);
}

const Ranker ranker_coda = {.start = start, .stop = stop, .rank = rank};
