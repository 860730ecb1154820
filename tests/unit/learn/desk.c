#include "desk.h"

#include <string.h>

#include "base/path.h"

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    const CatalogEntry *found = g_hash_table_lookup(((Desk *)catalog)->entries, path);
    if (found != NULL)
        *entry = *found;
    return found != NULL;
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data)
{
    g_autoptr(GList) entries = g_hash_table_get_values(((Desk *)catalog)->entries);
    for (GList *link = entries; link != NULL; link = link->next) {
        const CatalogEntry *entry = link->data;
        const char *below = path_below(entry->path, folder);
        if (below == NULL || *below == '\0')
            continue;
        if ((recursive ? !entry->is_folder : strchr(below, '/') == NULL) && !func(entry, user_data))
            return;
    }
}

static const char *root_of(Catalog *catalog, const char *path)
{
    if (path_below(path, "/home") != NULL)
        return "/home";
    return path_below(path, "/nas") != NULL ? "/nas" : NULL;
}

static void learn(const Access *access, gpointer desk)
{
    model_learn(((Desk *)desk)->model, access);
}

Desk *desk_new(void)
{
    Desk *desk = g_new0(Desk, 1);
    desk->catalog = (Catalog){find, list, root_of};
    desk->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    desk->model = model_new(&learn_defaults);
    desk->filter = filter_new(learn, desk);
    desk->now_us = 20000 * G_TIME_SPAN_DAY;
    return desk;
}

void desk_free(Desk *desk)
{
    g_hash_table_unref(desk->entries);
    filter_free(desk->filter);
    model_free(desk->model);
    g_clear_pointer(&desk->plan, plan_free);
    g_free(desk);
}

static void add_entry(Desk *desk, const char *path, guint64 size, gboolean is_folder)
{
    CatalogEntry *entry = g_new(CatalogEntry, 1);
    char *key = g_strdup(path);
    *entry = (CatalogEntry){.path = key,
                            .size = size,
                            .is_folder = is_folder,
                            .is_local = path_below(path, "/home") != NULL};
    g_hash_table_replace(desk->entries, key, entry);
    g_autofree char *above = g_path_get_dirname(path);
    if (!g_hash_table_contains(desk->entries, above))
        add_entry(desk, above, 0, TRUE);
}

void desk_add(Desk *desk, const char *folder, const char *names, guint64 size)
{
    g_auto(GStrv) split = g_strsplit(names, " ", -1);
    for (char **name = split; *name != NULL; name++) {
        g_autofree char *path = path_join(folder, *name);
        add_entry(desk, path, size, FALSE);
    }
}

void desk_submit(Desk *desk, Access access)
{
    desk->now_us += G_TIME_SPAN_MILLISECOND;
    access.time_us = desk->now_us;
    filter_submit(desk->filter, &access);
    filter_flush(desk->filter);
}

void desk_use(Desk *desk, const char *folder, const char *names)
{
    g_auto(GStrv) split = g_strsplit(names, " ", -1);
    for (char **name = split; *name != NULL; name++) {
        g_autofree char *path = path_join(folder, *name);
        if (!g_hash_table_contains(desk->entries, path))
            add_entry(desk, path, KIB, FALSE);
        desk_submit(desk, (Access){.op = ACCESS_USE, .path = path});
    }
}

void desk_plan(Desk *desk, guint64 budget)
{
    desk->request.catalog = &desk->catalog;
    desk->request.now_us = desk->now_us;
    desk->request.budget = budget;
    g_clear_pointer(&desk->plan, plan_free);
    desk->plan = planner_plan(desk->model, &desk->request);
}

const PlanProject *desk_project(const Desk *desk, const char *name)
{
    g_autoptr(GString) others = g_string_new(NULL);
    for (guint i = 0; i < desk->plan->projects->len; i++) {
        const PlanProject *project = desk->plan->projects->pdata[i];
        if (strcmp(project->name, name) == 0)
            return project;
        g_string_append_printf(others, " [%s]", project->name);
    }
    g_error("No project %s among%s", name, others->str);
}

static int compare_strings(gconstpointer first, gconstpointer second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

static const char *join(Desk *desk, GPtrArray *files, const char *folder, gboolean chosen_only)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++) {
        const PlanFile *file = files->pdata[i];
        const char *below = path_below(file->path, folder);
        if (file->is_chosen || !chosen_only)
            g_ptr_array_add(names, (gpointer)(below != NULL ? below : file->path));
    }
    g_ptr_array_sort(names, compare_strings);
    g_ptr_array_add(names, NULL);
    g_autofree char *text = g_strjoinv(" ", (char **)names->pdata);
    return g_string_chunk_insert(desk->plan->paths, text);
}

const char *desk_members(Desk *desk, const char *name, const char *folder)
{
    return join(desk, desk_project(desk, name)->files, folder, FALSE);
}

const char *desk_chosen(Desk *desk, const char *folder)
{
    return join(desk, desk->plan->files, folder, TRUE);
}
