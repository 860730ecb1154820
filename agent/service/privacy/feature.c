/* Decides what is recorded, and tells the user so. */
#include "service/feature.h"

#include "service/methods.h"
#include "service/privacy/privacy.h"

static void create(Agent *agent)
{
    agent->privacy = privacy_new();
    privacy_connect_methods(agent);
}

static void start(Agent *agent)
{
    privacy_load(agent->privacy, agent->hoard);
}

static void destroy(Agent *agent)
{
    g_clear_pointer(&agent->privacy, privacy_free);
}

static void revise_access(Agent *agent, Access *access, char **path, gboolean *is_kept)
{
    *is_kept = *is_kept && privacy_censor(agent->privacy, access) &&
               (!(access->flags & ACCESS_FLAG_VIEW) || observer_identify(agent->observer, access));
}

static void amend_observer(Agent *agent, GVariantDict *status)
{
    g_autoptr(GVariant) described = g_variant_dict_lookup_value(status, "observer", NULL);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(described);
    ObserverStatus observer = observer_get_status(agent->observer);
    put_flag(&dict, "processes", observer.names_processes);
    put_count(&dict, "dropped", observer.dropped + historian_dropped(agent->historian));
    g_variant_dict_insert_value(status, "observer", g_variant_dict_end(&dict));
}

static void put_status(Agent *agent, GVariantDict *status)
{
    g_auto(GStrv) excluded = privacy_list_excluded(agent->privacy);
    g_auto(GStrv) problems = historian_control_problems(agent->historian);
    put_flag(status, "paused", privacy_is_paused(agent->privacy));
    g_variant_dict_insert(status, "excluded", "^aay", excluded);
    g_variant_dict_insert(status, "control_problems", "^as", problems);
    amend_observer(agent, status);
}

const Feature privacy_feature = {
    .create = create,
    .start = start,
    .destroy = destroy,
    .revise_access = revise_access,
    .put_status = put_status,
};
