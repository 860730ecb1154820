#include "config.h"

#include "service/features/locations/setup.h"

#include <glib/gi18n.h>
#include <unistd.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/watched-folders.h"
#include "hoard/pull/health.h"
#include "hoard/pull/scan.h"
#include "hoard/top/locations.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"
#include "service/core/user-path.h"
#include "service/features/locations/checks.h"
#include "service/features/locations/mount-watch.h"
#include "service/query/source-path.h"

/* The first answer about each source is worth this much of a wait. */
#define FIRST_CHECK_WAIT (500 * G_TIME_SPAN_MILLISECOND)
#define FIRST_CHECK_STEP (5 * G_TIME_SPAN_MILLISECOND)

struct Setup {
    Hoard *hoard;
    Observer *observer;
    Offline *offline;
    Views *views;
    Delegates *delegates;
    GSource *mount_watch;
    GMutex lock;
};

Setup *setup_new(Core *core, Views *views, Delegates *delegates)
{
    Setup *setup = g_new(Setup, 1);
    *setup = (Setup){core->hoard, core->observer, core->offline, views, delegates};
    g_mutex_init(&setup->lock);
    return setup;
}

void setup_free(Setup *setup)
{
    g_mutex_clear(&setup->lock);
    g_free(setup);
}

static void await_first_checks(const GPtrArray *locations)
{
    gint64 deadline = g_get_monotonic_time() + FIRST_CHECK_WAIT;
    for (guint i = 0; i < locations->len; i++) {
        const Location *location = locations->pdata[i];
        while (source_get_state(runtime_of(location)->remote->source) == SOURCE_UNCHECKED &&
               g_get_monotonic_time() < deadline)
            g_usleep(FIRST_CHECK_STEP);
    }
}

static void observe_local_folders(Setup *setup)
{
    g_autoptr(GPtrArray) delegates = delegates_list(setup->delegates);
    for (guint i = 0; i < delegates->len; i++)
        observer_add(setup->observer, ((Delegate *)delegates->pdata[i])->folder);
    g_auto(Transaction) transaction = transaction_begin(setup->hoard);
    g_auto(GStrv) watched = watched_folders_list(setup->hoard);
    if (!commit_or_log(&transaction, "reading the watched folders"))
        return;
    for (char **folder = watched; *folder != NULL; folder++)
        observer_add(setup->observer, *folder);
}

void setup_resume(Setup *setup)
{
    setup->mount_watch = mount_watch_new(setup->hoard);
    g_autoptr(GPtrArray) locations = locations_list(setup->hoard);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        source_switch(runtime_of(location)->remote->source, !offline_is_chosen(setup->offline));
        views_mount(setup->views, location, NULL);
        observer_add(setup->observer, location->source_path);
        runtime_start(location);
    }
    observe_local_folders(setup);
    await_first_checks(locations);

    const char *advice = observer_get_status(setup->observer).advice;
    if (advice != NULL)
        g_message("%s", advice);
}

void setup_stop(Setup *setup)
{
    if (setup->mount_watch != NULL)
        g_source_destroy(setup->mount_watch);
    g_clear_pointer(&setup->mount_watch, g_source_unref);
}

static gboolean check_online(Setup *setup, GError **error)
{
    return !offline_is_chosen(setup->offline) ||
           fail(error, HOARDER_ERROR_OFFLINE, _("Hoarder is offline by choice. Go online first."));
}

static Location *create(Setup *setup, const char *name, const Probe *source, const char *given_view,
                        GError **error)
{
    g_autofree char *usual_view = g_build_filename(g_get_home_dir(), "Hoarder", name, NULL);
    g_autofree char *view = user_path_resolve(*given_view != '\0' ? given_view : usual_view, error);
    if (view == NULL || !check_view_apart(view, source->real_path, error) ||
        !check_location_apart(setup->hoard, setup->delegates, name, source->real_path, view,
                              error) ||
        !check_view_hides_nothing(view, error))
        return NULL;
    g_autoptr(Location) location = location_create(setup->hoard, name, source, view, error);
    if (location == NULL)
        return NULL;
    /* The monitor tries again. */
    log_failure("connecting", health_connect(runtime_of(location)->remote, source));
    if (!views_mount(setup->views, location, error)) {
        g_autoptr(GError) failure = NULL;
        if (!location_delete(location, &failure))
            log_error("removing a location that has no view", failure);
        return NULL;
    }
    observer_add(setup->observer, location->source_path);
    log_event("location", name, location->source_path, "added");
    return g_steal_pointer(&location);
}

static Location *create_or_accept(Setup *setup, const char *name, const Probe *source,
                                  const char *view, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
    if (!check_online(setup, error))
        return NULL;

    g_autoptr(Location) location = user_path_find_location(setup->hoard, name);
    if (location == NULL)
        return create(setup, name, source, view, error);
    g_autofree char *real_view = *view != '\0' ? user_path_resolve(view, NULL) : NULL;
    if (!g_str_equal(location->source_path, source->real_path) ||
        (real_view != NULL && !g_str_equal(real_view, location->view_path))) {
        fail_name_taken(name, error);
        return NULL;
    }
    if (!views_mount(setup->views, location, error) ||
        !health_accept(runtime_of(location)->remote, source, error))
        return NULL;
    log_event("location", name, location->source_path, "added again");
    return g_steal_pointer(&location);
}

Location *setup_add_location(Setup *setup, const char *name, const char *source, const char *view,
                             const Progress *progress, GError **error)
{
    g_autoptr(Probe) probe =
        check_location_name(name, error) ? user_path_probe_folder(source, error) : NULL;
    g_autoptr(Location) location =
        probe != NULL ? create_or_accept(setup, name, probe, view, error) : NULL;
    if (location == NULL)
        return NULL;
    Result result = scanner_run(runtime_of(location)->scanner, TRUE, progress);
    runtime_start(location);
    if (result_is_failure(result)) {
        fail_filling(error, result);
        return NULL;
    }
    observer_wait_marked(setup->observer, location->source_path);
    return g_steal_pointer(&location);
}

static Delegate *create_delegate(Setup *setup, const char *name, const char *folder,
                                 const char *tool_name, const char *command, GError **error)
{
    const Tool *tool = tool_find(tool_name, error);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
    if (tool == NULL || !check_online(setup, error) ||
        !check_location_apart(setup->hoard, setup->delegates, name, folder, folder, error))
        return NULL;
    return delegates_create(setup->delegates, name, folder, tool, command, error);
}

Delegate *setup_add_delegate(Setup *setup, const char *name, const char *folder,
                             const char *tool_name, const char *command, const Progress *progress,
                             GError **error)
{
    g_autoptr(Probe) probe =
        check_location_name(name, error) ? user_path_probe_folder(folder, error) : NULL;
    if (probe == NULL)
        return NULL;
    g_autoptr(Delegate) delegate =
        create_delegate(setup, name, probe->real_path, tool_name, command, error);
    if (delegate == NULL)
        return NULL;
    if (!delegate_refresh(delegate, progress, error)) {
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
        g_autoptr(GError) failure = NULL;
        if (!delegates_delete(setup->delegates, delegate, &failure))
            log_error("removing a location whose tool failed", failure);
        return NULL;
    }
    observer_wait_marked(setup->observer, delegate->folder);
    return g_steal_pointer(&delegate);
}

gboolean setup_remove(Setup *setup, const char *name, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
    g_autofree char *source = source_path_of_location(setup->hoard, setup->delegates, name, error);
    if (source == NULL)
        return FALSE;
    g_autoptr(Delegate) delegate = delegates_find(setup->delegates, name);
    if (delegate != NULL)
        return delegates_delete(setup->delegates, delegate, error);
    g_autoptr(Location) location = user_path_find_location(setup->hoard, name);
    if (!location_check_all_sent(location, error))
        return FALSE;
    views_unmount(setup->views, location);
    if (!location_check_all_sent(location, error) || !location_delete(location, error)) {
        views_mount(setup->views, location, NULL);
        return FALSE;
    }
    observer_remove(setup->observer, location->source_path);
    rmdir(location->view_path);
    log_event("location", name, source, "removed");
    return TRUE;
}

static gboolean add_watched(Setup *setup, const char *folder, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
    g_auto(Transaction) transaction = transaction_begin(setup->hoard);
    gboolean is_new = watched_folders_add(setup->hoard, folder);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    if (is_new) {
        observer_add(setup->observer, folder);
        log_event("watch", NULL, folder, "folder added");
    }
    return TRUE;
}

gboolean setup_watch(Setup *setup, const char *folder, GError **error)
{
    g_autoptr(Probe) probe = user_path_probe_folder(folder, error);
    if (probe == NULL)
        return FALSE;
    g_autofree char *source_path = NULL;
    g_autoptr(Location) location =
        user_path_locate(setup->hoard, probe->real_path, &source_path, NULL);
    if (location != NULL)
        return fail(error, HOARDER_ERROR_EXISTS,
                    _("That folder is part of the location “%s”, which is already observed."),
                    location->name);
    if (!add_watched(setup, probe->real_path, error))
        return FALSE;
    observer_wait_marked(setup->observer, probe->real_path);
    return TRUE;
}

gboolean setup_unwatch(Setup *setup, const char *folder, GError **error)
{
    g_autofree char *path = user_path_resolve(folder, NULL);
    if (path == NULL && (path = user_path_clean(folder, error)) == NULL)
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&setup->lock);
    g_auto(Transaction) transaction = transaction_begin(setup->hoard);
    gboolean was_watched = watched_folders_remove(setup->hoard, path);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    g_autofree char *shown = path_display(path);
    if (!was_watched)
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s is not a watched folder. “hoarder status” lists them."), shown);
    observer_remove(setup->observer, path);
    log_event("watch", NULL, path, "folder removed");
    return TRUE;
}
