#include "learn/candidates/surroundings.h"

/* A source may hold millions. These bound the time and memory that unopened files take. */
#define AREA_FILES_MAX 10000
#define ALL_AREAS_FILES_MAX 30000
#define DOT_FOLDER_FILES_MAX 200

/* A frequent file that takes more than this part of the budget must not go ahead of all projects.
 */
#define FREQUENT_BUDGET_PARTS 20

typedef struct {
    Folder *folder;
    gint64 last_used_us;
} Visit;

static int compare_visits(gconstpointer first, gconstpointer second)
{
    const Visit *a = first, *b = second;
    return (a->last_used_us < b->last_used_us) - (a->last_used_us > b->last_used_us);
}

/* The unmarked folders of sources that hold used files, the latest used first. */
static GArray *list_visits(Candidates *candidates)
{
    GArray *visits = g_array_new(FALSE, FALSE, sizeof(Visit));
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < candidates->used->len; i++) {
        const Candidate *used = candidates->used->pdata[i];
        if (used == NULL || used->file.is_local ||
            folders_project_top(candidates->folders, used->folder) != NULL)
            continue;
        guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, used->folder));
        if (place == 0) {
            g_array_append_vals(visits, &(Visit){used->folder, 0}, 1);
            place = visits->len;
            g_hash_table_insert(places, used->folder, GUINT_TO_POINTER(place));
        }
        Visit *visit = &g_array_index(visits, Visit, place - 1);
        visit->last_used_us = MAX(visit->last_used_us, used->file.last_used_us);
    }
    g_array_sort(visits, compare_visits);
    return visits;
}

void surroundings_add_near(Candidates *candidates)
{
    g_autoptr(GArray) visits = list_visits(candidates);
    g_autoptr(GHashTable) is_whole = g_hash_table_new(NULL, NULL); /* by area */
    guint room = ALL_AREAS_FILES_MAX;
    for (guint i = 0; i < visits->len; i++) {
        Folder *folder = g_array_index(visits, Visit, i).folder;
        if (folder->parent == NULL)
            continue;
        Folder *area = candidates_area(candidates, folder);
        if (!area->is_catch_all && room > 0 && !g_hash_table_contains(is_whole, area)) {
            guint limit = MIN(room, AREA_FILES_MAX);
            guint count = candidates_add_listed(candidates, area, TRUE, limit);
            g_hash_table_insert(is_whole, area, GINT_TO_POINTER(count < limit));
            room -= count;
        }
        if (g_hash_table_lookup(is_whole, area) == NULL)
            candidates_add_listed(candidates, folder, FALSE, AREA_FILES_MAX);
    }
}

static void add_if_critical(Candidates *candidates, const GPtrArray *files, GPtrArray *critical)
{
    Catalog *catalog = candidates->request->catalog;
    for (guint i = 0; i < files->len; i++) {
        const PlanFile *file = files->pdata[i];
        if (!file->is_local && model_is_critical(candidates->model, file->path,
                                                 catalog->root_of(catalog, file->path), file->size))
            g_ptr_array_add(critical, files->pdata[i]);
    }
}

static gboolean note_dot_entry(const CatalogEntry *entry, gpointer paths)
{
    if (names_last(entry->path)[0] == '.')
        g_ptr_array_add(paths, g_strdup(entry->path));
    return TRUE;
}

static gboolean count_file(const CatalogEntry *entry, gpointer count)
{
    return ++*(guint *)count <= DOT_FOLDER_FILES_MAX;
}

/* A large dot folder holds snapshots, trash or a cache, and no settings. */
static void find_dot_files(Candidates *candidates, const Folder *root, GPtrArray *found)
{
    Catalog *catalog = candidates->request->catalog;
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    catalog->list(catalog, root->path, FALSE, note_dot_entry, paths);
    for (guint i = 0; i < paths->len; i++) {
        guint count = 0;
        catalog->list(catalog, paths->pdata[i], TRUE, count_file, &count);
        if (count <= DOT_FOLDER_FILES_MAX)
            candidates_expand(candidates, paths->pdata[i], found);
    }
}

void surroundings_find_critical(Candidates *candidates, GPtrArray *critical, GPtrArray *frequent)
{
    const Model *model = candidates->model;
    g_autoptr(GPtrArray) roots = g_ptr_array_new();
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (FileId id = 0; id < model->rows->len; id++) {
        Candidate *used = candidates->used->pdata[id];
        if (used == NULL || used->file.is_local)
            continue;
        Folder *root = used->folder;
        while (root->parent != NULL)
            root = root->parent;
        if (!g_ptr_array_find(roots, root, NULL))
            g_ptr_array_add(roots, root);
        if (model_is_critical(model, used->file.path, root->path, used->file.size))
            g_ptr_array_add(critical, used);
        else if (model_is_frequent(model, id) &&
                 used->file.size <= candidates->request->budget / FREQUENT_BUDGET_PARTS)
            g_ptr_array_add(frequent, used);
    }
    for (guint i = 0; i < roots->len; i++)
        find_dot_files(candidates, roots->pdata[i], found);
    for (const char *const *path = rules_critical_paths(model->rules); *path != NULL; path++)
        candidates_expand(candidates, *path, found);
    add_if_critical(candidates, found, critical);
}
