#include "service/feature.h"

#include "base/path.h"
#include "service/delegates/registry.h"

static void create(Agent *agent)
{
    agent->delegates = g_new0(Delegates, 1);
    agent->delegates->all = g_ptr_array_new_with_free_func((GDestroyNotify)delegate_unref);
    g_mutex_init(&agent->delegates->lock);
}

static void destroy(Agent *agent)
{
    g_ptr_array_unref(agent->delegates->all);
    g_mutex_clear(&agent->delegates->lock);
    g_clear_pointer(&agent->delegates, g_free);
}

static void revise_access(Agent *agent, Access *access, char **path, gboolean *is_kept)
{
    g_autoptr(Delegate) delegate =
        access->path != NULL ? delegates_locate(agent, access->path) : NULL;
    if (delegate != NULL)
        delegate_revise_access(delegate, path_below(access->path, delegate->folder), access, path,
                               is_kept);
}

static void put_status(Agent *agent, GVariantDict *status)
{
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    if (delegates->len == 0)
        return;
    g_autoptr(GVariant) others = g_variant_dict_lookup_value(status, "locations", NULL);
    g_auto(GVariantBuilder) locations = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (gsize i = 0; i < g_variant_n_children(others); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(others, i);
        g_variant_builder_add_value(&locations, location);
    }
    gboolean is_offline = !delegates_are_usable(agent);
    for (guint i = 0; i < delegates->len; i++)
        g_variant_builder_add_value(&locations, delegate_describe(delegates->pdata[i], is_offline));
    g_variant_dict_insert_value(status, "locations", g_variant_builder_end(&locations));
    delegates_add_to_totals(agent, status);
}

const Feature delegates_feature = {
    .create = create,
    .start = delegates_load,
    .destroy = destroy,
    .revise_access = revise_access,
    .put_status = put_status,
};
