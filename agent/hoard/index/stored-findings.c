#include "hoard/index/stored-findings.h"

static GBytes *column_bytes(DbRows *rows, int column)
{
    gsize length = 0;
    const void *data = db_blob(rows, column, &length);
    return g_bytes_new(data, length);
}

StoredFinding stored_findings_get(Hoard *hoard, const char *subject, const char *investigator)
{
    hoard_assert_locked(hoard);
    g_autoptr(DbRows) rows = db_query(hoard->db, "finding", "st", subject, investigator);
    if (!db_next(rows))
        return (StoredFinding){0};
    return (StoredFinding){db_int(rows, 0), db_int(rows, 1), db_int(rows, 2),
                           column_bytes(rows, 3)};
}

void stored_findings_put(Hoard *hoard, const char *subject, const char *investigator,
                         gboolean is_repository, const StoredFinding *finding)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "put-finding", "stiiidb", subject, investigator, finding->size,
           finding->modified_us, finding->time, is_repository, finding->relations);
}

GPtrArray *stored_findings_list_relations(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    GPtrArray *all = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(DbRows) rows = db_query(hoard->db, "findings", "");
    while (db_next(rows))
        g_ptr_array_add(all, column_bytes(rows, 0));
    return all;
}

GStrv stored_findings_list_repositories(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    return hoard_collect_strings(db_query(hoard->db, "investigated-repositories", ""));
}

gboolean stored_findings_drop_subject(Hoard *hoard, const char *subject)
{
    hoard_assert_locked(hoard);
    return db_run(hoard->db, "drop-findings-of", "s", subject) > 0;
}

gboolean stored_findings_drop_mentions(Hoard *hoard, const char *path)
{
    hoard_assert_locked(hoard);
    return db_run(hoard->db, "drop-findings-that-mention", "s", path) > 0;
}

gboolean stored_findings_drop_before(Hoard *hoard, gint64 time)
{
    hoard_assert_locked(hoard);
    return db_run(hoard->db, "drop-findings-before", "i", time) > 0;
}

gboolean stored_findings_keep_investigators(Hoard *hoard, const char *const *investigators)
{
    hoard_assert_locked(hoard);
    int count = 0;
    g_auto(GStrv) stored = hoard_collect_strings(db_query(hoard->db, "investigators", ""));
    for (char **key = stored; *key != NULL; key++)
        if (!g_strv_contains(investigators, *key))
            count += db_run(hoard->db, "drop-findings-by", "t", *key);
    return count > 0;
}
