#include "hoard/index/lookalikes.h"

/* A larger set is left alone, or each save among an archive's files would have them all read. */
#define MOST_MARKED 256

/* How many nodes below a folder are searched for signs that its subfolders were swapped. */
#define MOST_SEARCHED 2000

/* `rows` give ids, and at most one too many. */
static void mark(Hoard *hoard, DbRows *rows)
{
    g_autoptr(GArray) ids = hoard_collect_ids(rows);
    if (ids->len > MOST_MARKED)
        return;
    for (guint i = 0; i < ids->len; i++)
        db_run(hoard_db(hoard), "mark-for-recheck", "i", g_array_index(ids, gint64, i));
}

void lookalikes_note_folder(Hoard *hoard, gint64 folder)
{
    db_run(hoard_db(hoard), "note-lookalikes", "i", folder);
}

void lookalikes_mark_in(Hoard *hoard, gint64 folder)
{
    Db *db = hoard_db(hoard);
    mark(hoard, db_query(db, "lookalikes-in", "id", folder, MOST_MARKED + 1));
    /* What moves with its folder keeps its name. */
    mark(hoard, db_query(db, "namesakes-below", "idd", folder, MOST_SEARCHED, MOST_MARKED + 1));
}

void lookalikes_mark_new(Location *location)
{
    Db *db = hoard_db(location->hoard);
    DbRows *rows = db_query(db, "new-lookalikes", "i", location->id);
    gboolean has_new = FALSE;
    for (; db_next(rows); has_new = TRUE)
        mark(location->hoard, db_query(db, "copies-like", "iiitd", location->id, db_int(rows, 0),
                                       db_int(rows, 1), db_string(rows, 2), MOST_MARKED + 1));
    db_rows_finish(rows);
    if (!has_new)
        return;
    db_run(db, "settle-lookalikes", "i", location->id);
    db_run(db, "prune-lookalikes", "i", location->id);
}

gboolean lookalikes_have_content(Hoard *hoard, const Node *node, const Digest *digest)
{
    return db_get_int(hoard_db(hoard), "is-known-content", "iiit", node->location,
                      node->base.mtime_ns, node->base.size, digest->hex) != 0;
}
