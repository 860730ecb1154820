#include "service/query/status.h"

#include "hoard/index/conflicts.h"
#include "hoard/index/pins.h"
#include "hoard/index/watched-folders.h"
#include "hoard/top/runtime.h"
#include "rescue/rescue.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/core/settings.h"

struct Status {
    Core *core;
    Views *views;
    Delegates *delegates;
    Listeners listeners;
    guint last_waiting_files; /* atomic */
};

Status *status_new(Core *core, Views *views, Delegates *delegates)
{
    Status *status = g_new(Status, 1);
    *status = (Status){core, views, delegates};
    return status;
}

void status_listen(Status *status, const StatusListener *listener, gpointer user_data)
{
    listeners_add(&status->listeners, listener, user_data);
}

void status_free(Status *status)
{
    listeners_clear(&status->listeners);
    g_free(status);
}

static const char *state_name(gboolean is_connected)
{
    return is_connected ? "connected" : "offline";
}

GVariant *status_describe_location(Status *status, Location *location, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(status->core->hoard);
    LocationTotals totals = location_totals(location);
    if (!commit_read(&transaction, error))
        return NULL;
    monitor_note_interest(runtime_of(location)->monitor);
    SourceState state = source_get_state(runtime_of(location)->remote->source);
    g_autofree char *view_problem = views_problem(status->views, location);

    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_text(&dict, "name", location->name);
    put_path(&dict, "source", location->source_path);
    put_path(&dict, "view", location->view_path);
    put_text(&dict, "state", state_name(state == SOURCE_CONNECTED));
    put_text(&dict, "problem", view_problem != NULL ? view_problem : source_state_describe(state));
    Profile profile = source_get_profile(runtime_of(location)->remote->source);
    put_text(&dict, "advice", profile_advise(&profile));
    put_count(&dict, "files", totals.files);
    put_count(&dict, "bytes", totals.bytes);
    put_count(&dict, "hoard_bytes", totals.hoard_bytes);
    put_count(&dict, "pending_changes", totals.changes);
    return g_variant_dict_end(&dict);
}

static GVariant *describe_observer(Core *core)
{
    ObserverStatus status = observer_get_status(core->observer);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_text(&dict, "mode", status.mode);
    put_text(&dict, "advice", status.advice);
    put_flag(&dict, "processes", status.names_processes);
    put_count(&dict, "events", status.events);
    put_count(&dict, "dropped", status.dropped + history_dropped(core->history));
    put_count(&dict, "directories", status.directories);
    put_count(&dict, "unwatched", status.unwatched);
    return g_variant_dict_end(&dict);
}

gboolean status_read_totals(Status *status, StatusTotals *totals, GError **error)
{
    Hoard *hoard = status->core->hoard;
    *totals = (StatusTotals){.hoard_bytes = delegates_present_bytes(status->delegates)};
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        Location *location = hoard->locations->pdata[i];
        g_strv_builder_add(names, location->name);
        LocationTotals own = location_totals(location);
        totals->hoard_bytes += own.hoard_bytes;
        totals->pending_changes += own.changes;
    }
    totals->budget_bytes = hoard->budget;
    totals->pinned_bytes = pins_bytes(hoard);
    totals->conflicts = conflicts_count(hoard);
    if (!commit_read(&transaction, error))
        return FALSE;
    g_auto(GStrv) served = g_strv_builder_end(names);
    RescueCounts counts = rescue_count((const char *const *)served);
    totals->stranded_files = counts.stranded;
    totals->unfinished_files = counts.unfinished;
    /* Other programs take such files out, and then ask. */
    guint waiting = counts.stranded + counts.unfinished;
    if ((guint)g_atomic_int_exchange(&status->last_waiting_files, waiting) != waiting)
        hoard_notify_changed(hoard);
    return TRUE;
}

void status_put_totals(GVariantDict *dict, const StatusTotals *totals)
{
    put_count(dict, "budget_bytes", totals->budget_bytes);
    put_count(dict, "hoard_bytes", totals->hoard_bytes);
    put_count(dict, "pinned_bytes", totals->pinned_bytes);
    put_count(dict, "pending_changes", totals->pending_changes);
    put_count(dict, "stranded_files", totals->stranded_files);
    put_count(dict, "unfinished_files", totals->unfinished_files);
    put_count(dict, "conflicts", totals->conflicts);
}

GStrv status_list_unreachable(Status *status)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_autoptr(GPtrArray) locations = locations_list(status->core->hoard);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        if (!runtime_is_connected(location))
            g_strv_builder_add(names, location->name);
    }
    g_autoptr(GPtrArray) delegates = delegates_list(status->delegates);
    for (guint i = 0; i < delegates->len; i++) {
        Delegate *delegate = delegates->pdata[i];
        if (delegate_has_problem(delegate) || !delegates_are_usable(status->delegates))
            g_strv_builder_add(names, delegate->name);
    }
    return g_strv_builder_end(names);
}

static gboolean put_locations(GVariantDict *dict, Status *status, GError **error)
{
    gboolean is_by_choice = offline_is_chosen(status->core->offline);
    gboolean is_connected = !is_by_choice;
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_autoptr(GPtrArray) locations = locations_list(status->core->hoard);
    for (guint i = 0; i < locations->len; i++) {
        is_connected &= runtime_is_connected(locations->pdata[i]);
        GVariant *location = status_describe_location(status, locations->pdata[i], error);
        if (location == NULL)
            return FALSE;
        g_variant_builder_add_value(&described, location);
    }
    g_autoptr(GPtrArray) delegates = delegates_list(status->delegates);
    for (guint i = 0; i < delegates->len; i++)
        g_variant_builder_add_value(&described,
                                    delegate_describe(delegates->pdata[i], is_by_choice));
    put_text(dict, "state", state_name(is_connected));
    put_flag(dict, "offline_by_choice", is_by_choice);
    g_variant_dict_insert_value(dict, "locations", g_variant_builder_end(&described));
    return TRUE;
}

static gboolean put_choices(GVariantDict *dict, Hoard *hoard, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(GStrv) watched = watched_folders_list(hoard);
    GVariant *settings = commit_read(&transaction, error) ? settings_describe(hoard, error) : NULL;
    if (settings == NULL)
        return FALSE;
    g_variant_dict_insert(dict, "watched", "^aay", watched);
    g_variant_dict_insert_value(dict, "settings", settings);
    return TRUE;
}

GVariant *status_describe(Status *status, GError **error)
{
    Core *core = status->core;
    StatusTotals totals;
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    if (!put_locations(&dict, status, error) || !put_choices(&dict, core->hoard, error) ||
        !status_read_totals(status, &totals, error))
        return NULL;
    status_put_totals(&dict, &totals);
    g_auto(GStrv) problems = history_control_problems(core->history);
    g_variant_dict_insert(&dict, "control_problems", "^as", problems);
    g_variant_dict_insert_value(&dict, "observer", describe_observer(core));
    LISTENERS_CALL(&status->listeners, StatusListener, put_status, &dict);
    return g_variant_dict_end(&dict);
}
