#include "config.h"

#include "service/background/settings.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "service/methods.h"

typedef struct {
    const char *key;
    gboolean is_on_at_first;
} Setting;

static const Setting SETTINGS[] = {
    {SETTING_AUTO_FILL, TRUE},
    {"prefetch", FALSE},
    {"spare_sources", FALSE},
};

static const Setting *find(const char *key)
{
    for (gsize i = 0; i < G_N_ELEMENTS(SETTINGS); i++) {
        if (g_str_equal(SETTINGS[i].key, key))
            return &SETTINGS[i];
    }
    return NULL;
}

gboolean settings_is_on(Agent *agent, const char *key)
{
    hoard_begin(agent->hoard);
    gboolean is_on = hoard_setting(agent->hoard, key, find(key)->is_on_at_first) != 0;
    hoard_commit(agent->hoard, 0);
    return is_on;
}

gboolean settings_change(Agent *agent, const char *key, GVariant *value, GError **error)
{
    g_autofree char *shown = path_display(key);
    if (find(key) == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("There is no setting called “%s”. “hoarder set” lists them."), shown);
    if (!g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN))
        return fail(error, HOARDER_ERROR_INVALID, _("The setting “%s” is either on or off."),
                    shown);
    hoard_begin(agent->hoard);
    db_run(agent->hoard->db, "set-setting", "td", key, g_variant_get_boolean(value));
    if (!hoard_commit_durably(agent->hoard, error))
        return FALSE;
    hoard_notify_changed(agent->hoard);
    return TRUE;
}

GVariant *settings_describe(Agent *agent)
{
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
        put_flag(&dict, SETTINGS[i].key, settings_is_on(agent, SETTINGS[i].key));
    return g_variant_dict_end(&dict);
}
