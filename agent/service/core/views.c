#include "service/core/views.h"

#include "base/log.h"
#include "view/view.h"

struct Views {
    AccessFunc sink;
    gpointer user_data;
    GHashTable *mounted; /* location id → View */
    GMutex lock;
    GHashTable *problems; /* location id → message; under the lock */
};

Views *views_new(AccessFunc sink, gpointer user_data)
{
    Views *views = g_new0(Views, 1);
    views->sink = sink;
    views->user_data = user_data;
    views->mounted = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)view_unmount);
    views->problems = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_mutex_init(&views->lock);
    return views;
}

void views_free(Views *views)
{
    g_hash_table_unref(views->mounted);
    g_hash_table_unref(views->problems);
    g_mutex_clear(&views->lock);
    g_free(views);
}

gboolean views_mount(Views *views, Location *location, GError **error)
{
    if (g_hash_table_contains(views->mounted, ID_KEY(location->id)))
        return TRUE;
    GError *problem = NULL;
    View *view = view_mount(location, views->sink, views->user_data, &problem);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&views->lock);
    if (view == NULL) {
        g_hash_table_insert(views->problems, ID_KEY(location->id), g_strdup(problem->message));
        /* The cause may name a folder, so only the status has it. */
        log_event("view", location->name, location->view_path,
                  "not mounted; hoarder status says why");
        g_propagate_error(error, problem);
        return FALSE;
    }
    g_hash_table_remove(views->problems, ID_KEY(location->id));
    g_hash_table_insert(views->mounted, ID_KEY(location->id), view);
    log_event("view", location->name, location->view_path, "mounted");
    return TRUE;
}

void views_unmount(Views *views, Location *location)
{
    if (g_hash_table_remove(views->mounted, ID_KEY(location->id)))
        log_event("view", location->name, location->view_path, "unmounted");
}

char *views_problem(Views *views, const Location *location)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&views->lock);
    return g_strdup(g_hash_table_lookup(views->problems, ID_KEY(location->id)));
}
