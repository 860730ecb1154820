#include "config.h"

#include "service/core/settings.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/stored-settings.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"

typedef struct {
    const char *key;
    gboolean is_on_by_default;
} Setting;

static const Setting SETTINGS[] = {
    {SETTING_AUTO_FILL, TRUE},
    {SETTING_PREFETCH, FALSE},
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

static gboolean stored_value(Hoard *hoard, const Setting *setting)
{
    return hoard_setting(hoard, setting->key, setting->is_on_by_default) != 0;
}

gboolean settings_read(Hoard *hoard, const char *key, gboolean *is_on)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    *is_on = stored_value(hoard, find(key));
    return commit_or_log(&transaction, "reading a setting");
}

gboolean settings_change(Hoard *hoard, const char *key, GVariant *value, GError **error)
{
    g_autofree char *shown = path_display(key);
    if (find(key) == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("There is no setting called “%s”. “hoarder set” lists them."), shown);
    if (!g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN))
        return fail(error, HOARDER_ERROR_INVALID, _("The setting “%s” is either on or off."),
                    shown);
    gboolean is_on = g_variant_get_boolean(value);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    stored_settings_set_int(hoard, key, is_on);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    log_event("setting", NULL, NULL, "%s is %s", key, is_on ? "on" : "off");
    hoard_notify_changed(hoard);
    return TRUE;
}

GVariant *settings_describe(Hoard *hoard, GError **error)
{
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (gsize i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
        put_flag(&dict, SETTINGS[i].key, stored_value(hoard, &SETTINGS[i]));
    return commit_read(&transaction, error) ? g_variant_dict_end(&dict) : NULL;
}
