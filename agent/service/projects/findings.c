#include "service/projects/findings.h"

#include "investigate/investigator.h"

static GVariant *column_relations(DbRows *rows, int column)
{
    gsize length = 0;
    const void *data = db_blob(rows, column, &length);
    g_autoptr(GBytes) bytes = g_bytes_new(data, length);
    return g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(FINDING_TYPE), bytes, FALSE));
}

Finding findings_get(Hoard *hoard, const char *subject, const char *investigator)
{
    Finding finding = {0};
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "finding", "st", subject, investigator);
    if (db_next(rows))
        finding = (Finding){
            column_relations(rows, 3), {db_int(rows, 0), db_int(rows, 1)}, db_int(rows, 2)};
    db_rows_finish(rows);
    hoard_commit(hoard, 0);
    return finding;
}

void findings_put(Hoard *hoard, const char *subject, const char *investigator,
                  const Finding *finding)
{
    g_autoptr(GBytes) bytes = g_variant_get_data_as_bytes(finding->relations);
    gboolean is_repository =
        g_str_equal(investigator, BUILT_IN) && investigator_for(subject) == investigate_git;
    hoard_begin(hoard);
    db_run(hoard->db, "put-finding", "stiiidb", subject, investigator, finding->stamp.size,
           finding->stamp.modified_us, finding->time, is_repository, bytes);
    hoard_commit(hoard, 0);
}

static gboolean drop_by_path(Hoard *hoard, const char *statement, const char *path)
{
    hoard_begin(hoard);
    int count = db_run(hoard->db, statement, "s", path);
    return hoard_commit(hoard, 0) == 0 && count > 0;
}

gboolean findings_drop_subject(Hoard *hoard, const char *subject)
{
    return drop_by_path(hoard, "drop-findings-of", subject);
}

gboolean findings_drop_mentions(Hoard *hoard, const char *path)
{
    return drop_by_path(hoard, "drop-findings-that-mention", path);
}

gboolean findings_drop_before(Hoard *hoard, gint64 time)
{
    hoard_begin(hoard);
    int count = db_run(hoard->db, "drop-findings-before", "i", time);
    return hoard_commit(hoard, 0) == 0 && count > 0;
}

gboolean findings_keep_investigators(Hoard *hoard, const char *const *investigators)
{
    int count = 0;
    hoard_begin(hoard);
    g_auto(GStrv) stored = hoard_collect_strings(db_query(hoard->db, "investigators", ""));
    for (char **key = stored; *key != NULL; key++)
        if (!g_strv_contains(investigators, *key))
            count += db_run(hoard->db, "drop-findings-by", "t", *key);
    return hoard_commit(hoard, 0) == 0 && count > 0;
}

GStrv findings_repositories(Hoard *hoard)
{
    hoard_begin(hoard);
    GStrv subjects = hoard_collect_strings(db_query(hoard->db, "investigated-repositories", ""));
    hoard_commit(hoard, 0);
    return subjects;
}

Relations *findings_relations(Hoard *hoard)
{
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "findings", "");
    while (db_next(rows))
        g_ptr_array_add(all, column_relations(rows, 0));
    db_rows_finish(rows);
    hoard_commit(hoard, 0);

    Relations *relations = relations_new();
    for (guint i = 0; i < all->len; i++)
        finding_add_to(all->pdata[i], relations);
    return relations;
}

void finding_clear(Finding *finding)
{
    g_clear_pointer(&finding->relations, g_variant_unref);
}
