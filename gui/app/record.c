#include "app/record.h"

guint64 record_number(GVariant *record, const char *key)
{
    guint64 number;
    return g_variant_lookup(record, key, "t", &number) ? number : 0;
}

gboolean record_flag(GVariant *record, const char *key)
{
    gboolean flag;
    return g_variant_lookup(record, key, "b", &flag) && flag;
}

const char *record_text(GVariant *record, const char *key)
{
    const char *text;
    return g_variant_lookup(record, key, "&s", &text) ? text : "";
}

GVariant *record_list(GVariant *record, const char *key)
{
    GVariant *list;
    return g_variant_lookup(record, key, "@a*", &list)
               ? list
               : g_variant_ref_sink(g_variant_new("av", NULL));
}

char *record_size(GVariant *record, const char *key)
{
    return g_format_size_full(record_number(record, key), G_FORMAT_SIZE_IEC_UNITS);
}
