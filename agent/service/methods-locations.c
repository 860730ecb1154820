/* AddLocation, AddDelegate, RemoveLocation, Watch and Unwatch. */
#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <string.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/path.h"
#include "hoard/pull/health.h"
#include "hoard/pull/scan.h"
#include "hoard/top/monitor.h"
#include "service/announcer.h"
#include "service/delegates/registry.h"
#include "service/filler.h"
#include "service/methods.h"
#include "service/status.h"
#include "service/user-path.h"
#include "service/views.h"

#define LONGEST_NAME 64

static gboolean check_name(const char *name, GError **error)
{
    g_autofree char *shown = path_display(name);
    if (*name != '\0' && *name != '.' && strchr(name, '/') == NULL &&
        strlen(name) <= LONGEST_NAME && g_str_equal(shown, name))
        return TRUE;
    return fail(error, HOARDER_ERROR_INVALID,
                _("A location’s name is 1 to %d bytes long, has no slash and does not start with a "
                  "dot. Choose another."),
                LONGEST_NAME);
}

static gboolean fail_as_taken(const char *name, GError **error)
{
    return fail(
        error, HOARDER_ERROR_EXISTS,
        _("There is already a location called “%s”. Choose another name, or remove it first."),
        name);
}

static gboolean fail_as_overlapping(const char *other_name, GError **error)
{
    return fail(error, HOARDER_ERROR_EXISTS,
                _("This overlaps the location “%s”. Use that one, or remove it first."),
                other_name);
}

static gboolean check_online(Agent *agent, GError **error)
{
    hoard_begin(agent->hoard);
    gboolean is_offline = agent_is_offline_by_choice(agent);
    hoard_commit(agent->hoard, 0);
    return !is_offline ||
           fail(error, HOARDER_ERROR_OFFLINE, _("Hoarder is offline by choice. Go online first."));
}

static gboolean check_view_apart(const char *view, const char *source, GError **error)
{
    g_autofree char *shown_view = path_display(view);
    g_autofree char *shown_source = path_display(source);
    if (path_below(view, source) != NULL)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The view %s would be inside the source %s. Choose a view outside it, with "
                      "--view."),
                    shown_view, shown_source);
    if (path_below(source, view) != NULL)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The source %s would be inside the view %s. Keep the two apart."),
                    shown_source, shown_view);
    return TRUE;
}

/* A folder that another tool fills is its own view. */
static gboolean check_apart(Agent *agent, const char *name, const char *source, const char *view,
                            GError **error)
{
    g_autofree char *named_data = dirs_data_path("");
    g_autofree char *data = user_path_resolve(named_data, error);
    if (data == NULL)
        return FALSE;
    g_autofree char *shown_data = path_display(data);
    if (path_overlaps(source, data) || path_overlaps(view, data))
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The hoard is kept in %s. Choose a source and a view apart from that."),
                    shown_data);

    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    for (guint i = 0; i < locations->len; i++) {
        const Location *other = locations->pdata[i];
        if (g_str_equal(name, other->name))
            return fail_as_taken(name, error);
        if (source == view && path_overlaps(source, other->source_path))
            return fail_as_overlapping(other->name, error);
        if (!check_view_apart(view, other->source_path, error) ||
            !check_view_apart(other->view_path, source, error))
            return FALSE;
        if (path_overlaps(source, other->source_path) || path_overlaps(view, other->view_path))
            return fail_as_overlapping(other->name, error);
    }
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    for (guint i = 0; i < delegates->len; i++) {
        const Delegate *other = delegates->pdata[i];
        if (g_str_equal(name, other->name))
            return fail_as_taken(name, error);
        if (path_overlaps(source, other->folder) || path_overlaps(view, other->folder))
            return fail_as_overlapping(other->name, error);
    }
    return TRUE;
}

static gboolean check_hides_nothing(const char *view, GError **error)
{
    g_autoptr(GError) absence = NULL;
    g_autoptr(Probe) probe = user_path_probe_folder(view, &absence);
    g_autofree char *shown = path_display(view);
    return probe == NULL || probe->is_empty ||
           fail(error, HOARDER_ERROR_EXISTS,
                _("The view would hide the files in %s. Choose an empty folder, with --view."),
                shown);
}

static Location *create(Agent *agent, const char *name, const Probe *source, const char *given_view,
                        GError **error)
{
    g_autofree char *usual_view = g_build_filename(g_get_home_dir(), "Hoarder", name, NULL);
    g_autofree char *view = user_path_resolve(*given_view != '\0' ? given_view : usual_view, error);
    if (view == NULL || !check_view_apart(view, source->real_path, error) ||
        !check_apart(agent, name, source->real_path, view, error) ||
        !check_hides_nothing(view, error))
        return NULL;
    g_autoptr(Location) location = location_create(agent->hoard, name, source, view, error);
    if (location == NULL)
        return NULL;
    health_connect(location, source);
    if (!views_mount(agent->views, location, error)) {
        location_delete(location, NULL);
        return NULL;
    }
    observer_add(agent->observer, location->source_path);
    return g_steal_pointer(&location);
}

static Location *create_or_accept(Agent *agent, const char *name, const Probe *source,
                                  const char *view, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->setup_lock);
    if (!check_online(agent, error))
        return NULL;

    g_autoptr(Location) location = user_path_find_location(agent->hoard, name);
    if (location == NULL)
        return create(agent, name, source, view, error);
    g_autofree char *real_view = *view != '\0' ? user_path_resolve(view, NULL) : NULL;
    if (!g_str_equal(location->source_path, source->real_path) ||
        (real_view != NULL && !g_str_equal(real_view, location->view_path))) {
        fail_as_taken(name, error);
        return NULL;
    }
    return views_mount(agent->views, location, error) && health_accept(location, source, error)
               ? g_steal_pointer(&location)
               : NULL;
}

static GVariant *add_location(Agent *agent, const char *name, const char *source, const char *view,
                              GError **error)
{
    g_autoptr(Probe) probe = check_name(name, error) ? user_path_probe_folder(source, error) : NULL;
    g_autoptr(Location) location =
        probe != NULL ? create_or_accept(agent, name, probe, view, error) : NULL;
    if (location == NULL)
        return NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    int number = scan_location(location, TRUE, &progress);
    monitor_start(location->monitor);
    if (number != 0 && number != ENETDOWN && number != ECANCELED) {
        fail_filling(error, number);
        return NULL;
    }
    observer_wait_marked(agent->observer, location->source_path);
    return status_describe_location(agent, location);
}

static gboolean on_add_location(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                const char *source, const char *view, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    GVariant *location = add_location(agent, name, source, view, &error);
    return reply(call, location, error);
}

static Delegate *create_delegate(Agent *agent, const char *name, const char *folder,
                                 GVariant *options, GError **error)
{
    const char *tool_name = "";
    const char *command = "";
    g_variant_lookup(options, "tool", "&s", &tool_name);
    g_variant_lookup(options, "command", "^&ay", &command);
    const Tool *tool = tool_find(tool_name, error);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->setup_lock);
    if (tool == NULL || !check_online(agent, error) ||
        !check_apart(agent, name, folder, folder, error))
        return NULL;
    return delegates_create(agent, name, folder, tool, command, error);
}

static gboolean on_add_delegate(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                const char *folder, GVariant *options, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    g_autoptr(Probe) probe =
        check_name(name, &error) ? user_path_probe_folder(folder, &error) : NULL;
    g_autoptr(Delegate) delegate =
        probe != NULL ? create_delegate(agent, name, probe->real_path, options, &error) : NULL;
    if (delegate == NULL)
        return reply(call, NULL, error);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    if (!delegate_refresh(delegate, &progress, &error)) {
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->setup_lock);
        delegates_delete(delegate, NULL);
        return reply(call, NULL, error);
    }
    observer_wait_marked(agent->observer, delegate->folder);
    return reply(call, delegate_describe(delegate, FALSE), NULL);
}

static gboolean remove_location(Agent *agent, const char *name, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->setup_lock);
    g_autofree char *source = user_path_of_location(agent, name, error);
    if (source == NULL)
        return FALSE;
    g_autoptr(Delegate) delegate = delegates_find(agent, name);
    if (delegate != NULL)
        return delegates_delete(delegate, error);
    g_autoptr(Location) location = user_path_find_location(agent->hoard, name);
    if (!location_check_all_sent(location, error))
        return FALSE;
    views_unmount(agent->views, location);
    if (!location_check_all_sent(location, error) || !location_delete(location, error)) {
        views_mount(agent->views, location, NULL);
        return FALSE;
    }
    observer_remove(agent->observer, location->source_path);
    rmdir(location->view_path);
    return TRUE;
}

static gboolean on_remove_location(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                   Agent *agent)
{
    g_autoptr(GError) error = NULL;
    remove_location(agent, name, &error);
    return reply(call, NULL, error);
}

static gboolean watch(Agent *agent, const char *folder, GError **error)
{
    g_autoptr(Probe) probe = user_path_probe_folder(folder, error);
    if (probe == NULL)
        return FALSE;
    g_autofree char *source_path = NULL;
    g_autoptr(Location) location =
        user_path_locate(agent->hoard, probe->real_path, &source_path, NULL);
    if (location != NULL)
        return fail(error, HOARDER_ERROR_EXISTS,
                    _("That folder is part of the location “%s”, which is already observed."),
                    location->name);

    g_mutex_lock(&agent->setup_lock);
    hoard_begin(agent->hoard);
    gboolean is_new = db_run(agent->hoard->db, "watch", "s", probe->real_path) > 0;
    gboolean is_stored = hoard_commit_durably(agent->hoard, error);
    if (is_stored && is_new)
        observer_add(agent->observer, probe->real_path);
    g_mutex_unlock(&agent->setup_lock);
    if (is_stored)
        observer_wait_marked(agent->observer, probe->real_path);
    return is_stored;
}

static gboolean on_watch(HoarderAgent *bus, GDBusMethodInvocation *call, const char *folder,
                         Agent *agent)
{
    g_autoptr(GError) error = NULL;
    watch(agent, folder, &error);
    return reply(call, NULL, error);
}

static gboolean unwatch(Agent *agent, const char *given, GError **error)
{
    g_autofree char *folder = user_path_resolve(given, NULL);
    if (folder == NULL && (folder = user_path_clean(given, error)) == NULL)
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->setup_lock);
    hoard_begin(agent->hoard);
    gboolean was_watched = db_run(agent->hoard->db, "unwatch", "s", folder) > 0;
    if (!hoard_commit_durably(agent->hoard, error))
        return FALSE;
    g_autofree char *shown = path_display(folder);
    if (!was_watched)
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s is not a watched folder. “hoarder status” lists them."), shown);
    observer_remove(agent->observer, folder);
    return TRUE;
}

static gboolean on_unwatch(HoarderAgent *bus, GDBusMethodInvocation *call, const char *folder,
                           Agent *agent)
{
    g_autoptr(GError) error = NULL;
    unwatch(agent, folder, &error);
    return reply(call, NULL, error);
}

void methods_connect_locations(Agent *agent)
{
    method_connect(agent, "handle-add-location", G_CALLBACK(on_add_location));
    method_connect(agent, "handle-add-delegate", G_CALLBACK(on_add_delegate));
    method_connect(agent, "handle-remove-location", G_CALLBACK(on_remove_location));
    method_connect(agent, "handle-watch", G_CALLBACK(on_watch));
    method_connect(agent, "handle-unwatch", G_CALLBACK(on_unwatch));
}
