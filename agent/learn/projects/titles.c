#include "learn/projects/titles.h"

#include <string.h>

#include "learn/common/names.h"

/* The last `count` components. */
static const char *tail(const char *path, int count)
{
    const char *start = path + strlen(path);
    while (start > path && count > 0)
        count -= *--start == '/';
    return start + (*start == '/' && start[1] != '\0');
}

static char *plain_name(const Title *title)
{
    if (title->chosen != NULL)
        return g_strdup(title->chosen);
    if (title->folder == NULL)
        return g_utf8_make_valid(names_last(title->file), -1);
    /* Everybody has several folders called src. */
    gboolean is_vague = title->file == NULL && names_is_part(names_last(title->folder));
    return g_utf8_make_valid(tail(title->folder, is_vague ? 2 : 1), -1);
}

static char *folder_above(const char *path)
{
    g_autofree char *above = g_path_get_dirname(path);
    return g_utf8_make_valid(tail(above, 1), -1);
}

/* Name or folder → how many have it. */
static GHashTable *tally_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static guint tally_get(GHashTable *tally, const char *key)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(tally, key));
}

static guint tally_add(GHashTable *tally, const char *key)
{
    guint count = tally_get(tally, key) + 1;
    g_hash_table_insert(tally, g_strdup(key), GUINT_TO_POINTER(count));
    return count;
}

static void qualify(PlanProject *project, const char *hint)
{
    g_autofree char *name = project->name;
    project->name = g_strdup_printf("%s (%s)", name, hint);
}

static char *hint_for(const Title *title, GHashTable *folders)
{
    if (title->folder == NULL)
        return folder_above(title->file);
    if (title->file != NULL && tally_get(folders, title->folder) > 1)
        return g_utf8_make_valid(names_last(title->file), -1);
    return folder_above(title->folder);
}

/* A chosen name stays as it is, unless another project was given the same one. */
static void tell_last_namesakes_apart(GPtrArray *projects, const Title *titles)
{
    g_autoptr(GHashTable) all = tally_new();
    g_autoptr(GHashTable) chosen = tally_new();
    for (guint i = 0; i < projects->len; i++) {
        tally_add(all, ((PlanProject *)projects->pdata[i])->name);
        if (titles[i].chosen != NULL)
            tally_add(chosen, titles[i].chosen);
    }
    for (guint i = 0; i < projects->len; i++) {
        PlanProject *project = projects->pdata[i];
        if (tally_get(titles[i].chosen != NULL ? chosen : all, project->name) > 1)
            qualify(project, project->id);
    }
}

void titles_assign(GPtrArray *projects, const Title *titles)
{
    g_autoptr(GHashTable) names = tally_new();
    g_autoptr(GHashTable) folders = tally_new();
    gboolean has_namesakes = FALSE;
    for (guint i = 0; i < projects->len; i++) {
        PlanProject *project = projects->pdata[i];
        project->name = plain_name(&titles[i]);
        has_namesakes |= tally_add(names, project->name) > 1;
        if (titles[i].folder != NULL)
            tally_add(folders, titles[i].folder);
    }
    if (!has_namesakes)
        return;
    for (guint i = 0; i < projects->len; i++) {
        PlanProject *project = projects->pdata[i];
        if (titles[i].chosen == NULL && tally_get(names, project->name) > 1) {
            g_autofree char *hint = hint_for(&titles[i], folders);
            qualify(project, hint);
        }
    }
    tell_last_namesakes_apart(projects, titles);
}
