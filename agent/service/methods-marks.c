/* Pins and misses: what people say about single paths. */
#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "hoard/index/misses.h"
#include "hoard/index/pins.h"
#include "hoard/pull/scan.h"
#include "service/announcer.h"
#include "service/delegates/registry.h"
#include "service/filler.h"
#include "service/methods.h"
#include "service/user-path.h"

static gboolean is_ready(Readiness readiness)
{
    return readiness.exists && readiness.absent_files == 0;
}

static GVariant *describe_pins(Hoard *hoard, const char *const *paths)
{
    g_auto(GVariantBuilder) pins = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (; *paths != NULL; paths++) {
        hoard_begin(hoard);
        Readiness readiness = readiness_of(hoard, *paths);
        hoard_commit(hoard, 0);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", *paths);
        put_count(&dict, "bytes", readiness.bytes);
        put_count(&dict, "hoarded_bytes", readiness.hoarded_bytes);
        put_flag(&dict, "ready", is_ready(readiness));
        g_variant_builder_add_value(&pins, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&pins);
}

static GStrv to_source_paths(Agent *agent, const char *const *paths, GError **error)
{
    g_autoptr(GStrvBuilder) source_paths = g_strv_builder_new();
    for (; *paths != NULL; paths++) {
        g_autofree char *path = user_path_to_source(agent, *paths, error);
        if (path == NULL)
            return NULL;
        g_strv_builder_add(source_paths, path);
    }
    return g_strv_builder_end(source_paths);
}

static gboolean is_indexed(Hoard *hoard, const char *path)
{
    hoard_begin(hoard);
    gboolean exists = readiness_of(hoard, path).exists;
    hoard_commit(hoard, 0);
    return exists;
}

/* A listing may be slow, so only a path that the index lacks asks for one. */
static gboolean look_for_delegated(Delegate *delegate, const char *path, const Progress *progress,
                                   GError **error)
{
    Agent *agent = delegate->agent;
    if (!is_indexed(agent->hoard, path) && delegates_are_usable(agent) &&
        !delegate_refresh(delegate, progress, error))
        return FALSE;
    g_autofree char *shown = path_display(path);
    return is_indexed(agent->hoard, path) ||
           fail(error, HOARDER_ERROR_NOT_FOUND,
                _("%s is not among the files that the tool of “%s” fetches."), shown,
                delegate->name);
}

/* Brings the index up to date for a source path, and says whether it is there. */
static gboolean look_for(Agent *agent, const char *path, gboolean recursive, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    g_autoptr(Delegate) delegate = delegates_locate(agent, path);
    if (delegate != NULL)
        return look_for_delegated(delegate, path, &progress, error);

    g_autofree char *same_path = NULL;
    g_autoptr(Location) location = user_path_locate(agent->hoard, path, &same_path, error);
    if (location == NULL)
        return FALSE;
    int number = scan_path(location, path_below(path, location->source_path), recursive, &progress);
    if (number != 0 && number != ENETDOWN)
        return fail_filling(error, number);

    Node node;
    hoard_begin(agent->hoard);
    gboolean exists = location_load_node(agent->hoard, path, &node) != NULL;
    hoard_commit(agent->hoard, 0);
    g_autofree char *shown = path_display(path);
    return exists || fail(error, HOARDER_ERROR_NOT_FOUND, _("%s does not exist."), shown);
}

static gboolean pin(Agent *agent, const char *const *paths, GError **error)
{
    for (const char *const *path = paths; *path != NULL; path++) {
        if (!look_for(agent, *path, TRUE, error))
            return FALSE;
    }
    hoard_begin(agent->hoard);
    for (const char *const *path = paths; *path != NULL; path++) {
        const char *below = NULL;
        Location *location = location_by_source_path(agent->hoard, *path, &below);
        g_autoptr(Delegate) delegate = delegates_locate(agent, *path);
        if (location != NULL)
            pins_add(location, *path);
        else if (delegate != NULL)
            db_run(agent->hoard->db, "pin", "si", *path, delegate_location_id(delegate));
    }
    return hoard_commit_durably(agent->hoard, error) &&
           filler_fetch_pins(agent->filler, FALSE, error);
}

static gboolean on_pin(HoarderAgent *bus, GDBusMethodInvocation *call, const char *const *given,
                       Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = to_source_paths(agent, given, &error);
    if (paths == NULL || !pin(agent, (const char *const *)paths, &error))
        return reply(call, NULL, error);
    return reply(call, describe_pins(agent->hoard, (const char *const *)paths), NULL);
}

static gboolean check_pinned(const char *const *pins, const char *path, GError **error)
{
    if (g_strv_contains(pins, path))
        return TRUE;
    g_autofree char *shown = path_display(path);
    const char *cover = pins_find_cover(pins, path);
    if (cover == NULL)
        return fail(error, HOARDER_ERROR_NOT_FOUND, _("%s is not pinned."), shown);
    g_autofree char *shown_cover = path_display(cover);
    return fail(error, HOARDER_ERROR_NOT_FOUND,
                _("%s is kept by the pin on %s. Unpin that folder instead."), shown, shown_cover);
}

static GStrv current_pins(Hoard *hoard)
{
    hoard_begin(hoard);
    GStrv pins = pins_list(hoard);
    hoard_commit(hoard, 0);
    return pins;
}

static gboolean unpin(Agent *agent, const char *const *paths, GError **error)
{
    g_auto(GStrv) pins = current_pins(agent->hoard);
    for (const char *const *path = paths; *path != NULL; path++) {
        if (!check_pinned((const char *const *)pins, *path, error))
            return FALSE;
    }
    hoard_begin(agent->hoard);
    for (const char *const *path = paths; *path != NULL; path++)
        pins_remove(agent->hoard, *path);
    return hoard_commit_durably(agent->hoard, error) &&
           filler_fetch_pins(agent->filler, TRUE, error);
}

static gboolean on_unpin(HoarderAgent *bus, GDBusMethodInvocation *call, const char *const *given,
                         Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = to_source_paths(agent, given, &error);
    if (paths != NULL)
        unpin(agent, (const char *const *)paths, &error);
    return reply(call, NULL, error);
}

static gboolean on_list_pins(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    g_auto(GStrv) pins = current_pins(agent->hoard);
    return reply(call, describe_pins(agent->hoard, (const char *const *)pins), NULL);
}

static gboolean is_in_reach(Agent *agent, const char *path)
{
    g_autoptr(Delegate) delegate = delegates_locate(agent, path);
    if (delegate != NULL)
        return delegates_are_usable(agent) && !delegate_has_problem(delegate);
    g_autofree char *same_path = NULL;
    g_autoptr(Location) location = user_path_locate(agent->hoard, path, &same_path, NULL);
    return location != NULL && location_is_connected(location);
}

static gboolean store_miss(Agent *agent, const char *path, int severity, GError **error)
{
    gint64 now = g_get_real_time() / G_TIME_SPAN_SECOND;
    g_autoptr(Delegate) delegate = delegates_locate(agent, path);
    const char *below = NULL;
    hoard_begin(agent->hoard);
    Location *location = location_by_source_path(agent->hoard, path, &below);
    if (location != NULL)
        misses_add(location, path, now, severity);
    else if (delegate != NULL)
        db_run(agent->hoard->db, "add-miss", "isid", delegate_location_id(delegate), path, now,
               severity);
    return hoard_commit_durably(agent->hoard, error);
}

static gboolean report_miss(Agent *agent, const char *given, guint severity, GError **error)
{
    if (severity > MISS_MILDEST_SEVERITY)
        return fail(error, HOARDER_ERROR_INVALID, _("A severity is a number from 0 to %d."),
                    MISS_MILDEST_SEVERITY);
    g_autofree char *path = user_path_to_source(agent, given, error);
    if (path == NULL)
        return FALSE;
    /* Offline, the file may be one that was made since the index last saw the source. */
    g_autoptr(GError) absence = NULL;
    if (!look_for(agent, path, FALSE, &absence) && is_in_reach(agent, path)) {
        g_propagate_error(error, g_steal_pointer(&absence));
        return FALSE;
    }
    if (!store_miss(agent, path, (int)severity, error))
        return FALSE;
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    return filler_fetch_awaited(agent->filler, &progress, error);
}

static gboolean on_report_miss(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                               guint severity, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    agent_catch_up(agent);
    report_miss(agent, path, severity, &error);
    return reply(call, NULL, error);
}

static gboolean on_list_misses(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    g_auto(GVariantBuilder) misses = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    agent_catch_up(agent);
    hoard_begin(agent->hoard);
    DbRows *rows = db_query(agent->hoard->db, "misses", "");
    while (db_next(rows)) {
        gint64 severity = db_int(rows, 2);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", db_string(rows, 0));
        put_time(&dict, "time", db_int(rows, 1));
        put_flag(&dict, "automatic", severity == MISS_AUTOMATIC);
        put_flag(&dict, "hoarded", is_ready(readiness_of(agent->hoard, db_string(rows, 0))));
        if (severity != MISS_AUTOMATIC)
            g_variant_dict_insert(&dict, "severity", "u", (guint32)severity);
        g_variant_builder_add_value(&misses, g_variant_dict_end(&dict));
    }
    db_rows_finish(rows);
    hoard_commit(agent->hoard, 0);
    return reply(call, g_variant_builder_end(&misses), NULL);
}

void methods_connect_marks(Agent *agent)
{
    method_connect(agent, "handle-pin", G_CALLBACK(on_pin));
    method_connect(agent, "handle-unpin", G_CALLBACK(on_unpin));
    method_connect(agent, "handle-list-pins", G_CALLBACK(on_list_pins));
    method_connect(agent, "handle-report-miss", G_CALLBACK(on_report_miss));
    method_connect(agent, "handle-list-misses", G_CALLBACK(on_list_misses));
}
