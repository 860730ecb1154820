#include "service/status.h"

#include "hoard/index/pins.h"
#include "hoard/top/monitor.h"
#include "service/feature.h"
#include "service/methods.h"
#include "service/views.h"

static const char *state_name(gboolean is_connected)
{
    return is_connected ? "connected" : "offline";
}

GVariant *status_describe_location(Agent *agent, Location *location)
{
    hoard_begin(agent->hoard);
    LocationTotals totals = location_totals(location);
    hoard_commit(agent->hoard, 0);
    monitor_note_interest(location->monitor);
    SourceState state = source_get_state(location->source);
    g_autofree char *view_problem = views_problem(agent->views, location);

    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_text(&dict, "name", location->name);
    put_path(&dict, "source", location->source_path);
    put_path(&dict, "view", location->view_path);
    put_text(&dict, "state", state_name(state == SOURCE_CONNECTED));
    put_text(&dict, "problem", view_problem != NULL ? view_problem : source_state_describe(state));
    put_text(&dict, "advice", habits_advise(source_get_habits(location->source)));
    put_count(&dict, "files", totals.files);
    put_count(&dict, "bytes", totals.bytes);
    put_count(&dict, "hoard_bytes", totals.hoard_bytes);
    put_count(&dict, "pending_changes", totals.changes);
    return g_variant_dict_end(&dict);
}

static GVariant *describe_observer(Observer *observer)
{
    ObserverStatus status = observer_get_status(observer);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_text(&dict, "mode", status.mode);
    put_text(&dict, "advice", status.advice);
    put_count(&dict, "events", status.events);
    put_count(&dict, "dropped", status.dropped);
    put_count(&dict, "directories", status.directories);
    put_count(&dict, "unwatched", status.unwatched);
    return g_variant_dict_end(&dict);
}

guint64 status_put_totals(Agent *agent, GVariantDict *dict)
{
    Hoard *hoard = agent->hoard;
    LocationTotals sum = {0};
    hoard_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        LocationTotals totals = location_totals(hoard->locations->pdata[i]);
        sum.hoard_bytes += totals.hoard_bytes;
        sum.changes += totals.changes;
    }
    put_count(dict, "budget_bytes", hoard->budget);
    put_count(dict, "hoard_bytes", sum.hoard_bytes);
    put_count(dict, "pinned_bytes", pins_bytes(hoard));
    put_count(dict, "pending_changes", sum.changes);
    put_count(dict, "conflicts", db_get_int(hoard->db, "count-conflicts", ""));
    hoard_commit(hoard, 0);
    return sum.changes;
}

GVariant *status_describe(Agent *agent)
{
    hoard_begin(agent->hoard);
    gboolean is_by_choice = agent_is_offline_by_choice(agent);
    g_auto(GStrv) watched = agent_watched_folders(agent);
    hoard_commit(agent->hoard, 0);

    gboolean is_connected = !is_by_choice;
    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < locations->len; i++) {
        is_connected &= location_is_connected(locations->pdata[i]);
        g_variant_builder_add_value(&described,
                                    status_describe_location(agent, locations->pdata[i]));
    }

    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    status_put_totals(agent, &dict);
    put_text(&dict, "state", state_name(is_connected));
    put_flag(&dict, "offline_by_choice", is_by_choice);
    g_variant_dict_insert(&dict, "watched", "^aay", watched);
    g_variant_dict_insert_value(&dict, "locations", g_variant_builder_end(&described));
    g_variant_dict_insert_value(&dict, "observer", describe_observer(agent->observer));
    FEATURES_CALL(put_status, agent, &dict);
    return g_variant_dict_end(&dict);
}
