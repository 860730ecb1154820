#include "app/project-list.h"

#include "app/project.h"
#include "app/record.h"

static GHashTable *index_by_id(GListModel *list)
{
    GHashTable *index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    for (guint i = 0; i < g_list_model_get_n_items(list); i++) {
        HoarderProject *project = g_list_model_get_item(list, i);
        const char *id = record_text(hoarder_project_get_record(project), "id");
        g_hash_table_insert(index, g_strdup(id), project);
    }
    return index;
}

static GPtrArray *projects_for_records(GListModel *list, GVariant *records)
{
    g_autoptr(GHashTable) known = index_by_id(list);
    GPtrArray *projects = g_ptr_array_new_with_free_func(g_object_unref);
    for (gsize i = 0; i < g_variant_n_children(records); i++) {
        g_autoptr(GVariant) record = g_variant_get_child_value(records, i);
        g_autofree gpointer id = NULL;
        gpointer project = NULL;
        if (g_hash_table_steal_extended(known, record_text(record, "id"), &id, &project))
            hoarder_project_update(project, record);
        else
            project = hoarder_project_new(record);
        g_ptr_array_add(projects, project);
    }
    return projects;
}

static gboolean is_at(GListModel *list, guint position, gpointer project)
{
    g_autoptr(GObject) item = g_list_model_get_item(list, position);
    return item == project;
}

void project_list_update(GListStore *list, GVariant *records)
{
    GListModel *model = G_LIST_MODEL(list);
    g_autoptr(GPtrArray) projects = projects_for_records(model, records);
    guint start = 0;
    guint old_end = g_list_model_get_n_items(model);
    guint new_end = projects->len;
    while (start < MIN(old_end, new_end) && is_at(model, start, projects->pdata[start]))
        start++;
    while (start < MIN(old_end, new_end) &&
           is_at(model, old_end - 1, projects->pdata[new_end - 1])) {
        old_end--;
        new_end--;
    }
    if (start < MAX(old_end, new_end))
        g_list_store_splice(list, start, old_end - start,
                            start < new_end ? &projects->pdata[start] : NULL, new_end - start);
}
