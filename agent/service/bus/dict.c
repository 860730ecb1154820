#include "service/bus/dict.h"

void put_count(GVariantDict *dict, const char *key, guint64 count)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_uint64(count));
}

void put_time(GVariantDict *dict, const char *key, gint64 seconds)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_int64(seconds));
}

void put_flag(GVariantDict *dict, const char *key, gboolean flag)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_boolean(flag));
}

void put_text(GVariantDict *dict, const char *key, const char *text)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_string(text != NULL ? text : ""));
}

void put_path(GVariantDict *dict, const char *key, const char *path)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_bytestring(path));
}
