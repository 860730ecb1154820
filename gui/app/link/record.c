#include "app/link/record.h"

#include "app/link/wording.h"

guint64 record_number(GVariant *record, const char *key)
{
    guint64 number;
    return g_variant_lookup(record, key, "t", &number) ? number : 0;
}

gint64 record_time(GVariant *record, const char *key)
{
    gint64 time;
    return g_variant_lookup(record, key, "x", &time) ? time : 0;
}

gboolean record_flag(GVariant *record, const char *key)
{
    gboolean flag;
    return g_variant_lookup(record, key, "b", &flag) && flag;
}

gboolean record_has(GVariant *record, const char *key)
{
    g_autoptr(GVariant) value = g_variant_lookup_value(record, key, NULL);
    return value != NULL;
}

const char *record_text(GVariant *record, const char *key)
{
    const char *text;
    return g_variant_lookup(record, key, "&s", &text) ? text : "";
}

const char *record_path(GVariant *record, const char *key)
{
    const char *path;
    return g_variant_lookup(record, key, "^&ay", &path) ? path : "";
}

GVariant *record_list(GVariant *record, const char *key)
{
    GVariant *list;
    return g_variant_lookup(record, key, "@a*", &list)
               ? list
               : g_variant_ref_sink(g_variant_new("aa{sv}", NULL));
}

gsize record_count(GVariant *record, const char *key)
{
    g_autoptr(GVariant) list = record_list(record, key);
    return g_variant_n_children(list);
}

char *record_size(GVariant *record, const char *key)
{
    return wording_size(record_number(record, key));
}

GVariant *records_where(GVariant *list, const char *key, gboolean wanted)
{
    g_auto(GVariantBuilder) chosen = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (gsize i = 0; i < g_variant_n_children(list); i++) {
        g_autoptr(GVariant) record = g_variant_get_child_value(list, i);
        if (record_flag(record, key) == wanted)
            g_variant_builder_add_value(&chosen, record);
    }
    return g_variant_ref_sink(g_variant_builder_end(&chosen));
}
