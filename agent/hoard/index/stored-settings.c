#include "hoard/index/stored-settings.h"

void stored_settings_set_int(Hoard *hoard, const char *key, gint64 value)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "set-setting", "ti", key, value);
}

GBytes *stored_settings_get_bytes(Hoard *hoard, const char *key)
{
    hoard_assert_locked(hoard);
    g_autoptr(DbRows) rows = db_query(hoard->db, "setting", "t", key);
    gsize length = 0;
    const void *data = db_next(rows) ? db_blob(rows, 0, &length) : NULL;
    return g_bytes_new(data, length);
}

void stored_settings_set_bytes(Hoard *hoard, const char *key, GBytes *value)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "set-setting", "tb", key, value);
}
