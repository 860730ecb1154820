#include "hoard/index/source-traits.h"

#define MOST_SAMPLES 16
#define MOST_FURTHER_SAMPLES 64

gboolean source_traits_read_identity(Location *location, char **identity, char **mount_point)
{
    g_autoptr(DbRows) rows =
        db_query(hoard_db(location->hoard), "location-identity", "i", location->id);
    if (!db_next(rows))
        return FALSE;
    *identity = g_strdup(db_string(rows, 0));
    *mount_point = g_strdup(db_string(rows, 1));
    return TRUE;
}

void source_traits_set_identity(Location *location, const char *identity, const char *mount_point)
{
    Db *db = hoard_db(location->hoard);
    db_run(db, "set-location-identity", "iss", location->id, identity, mount_point);
    db_run(db, "remove-inner-mounts", "i", location->id);
}

GStrv source_traits_inner_mounts(Location *location)
{
    return hoard_collect_strings(
        db_query(hoard_db(location->hoard), "inner-mounts", "i", location->id));
}

void source_traits_add_inner_mount(Location *location, const char *path)
{
    db_run(hoard_db(location->hoard), "add-inner-mount", "is", location->id, path);
}

GStrv source_traits_top_names(Location *location)
{
    return hoard_collect_strings(
        db_query(hoard_db(location->hoard), "top-names", "i", location->root));
}

/* Spread over the whole index, so that one reorganised folder does not hold them all. */
GStrv source_traits_samples(Location *location)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GStrvBuilder) samples = g_strv_builder_new();
    gint64 step = (db_get_int(hoard_db(hoard), "last-node-id", "") - location->root) / MOST_SAMPLES;
    gint64 next = location->root;
    Node node;
    for (int i = 0; i < MOST_SAMPLES; i++) {
        next = MAX(next, location->root + i * step);
        if (!node_load(hoard, db_get_int(hoard->db, "next-sample", "ii", location->id, next),
                       &node))
            break;
        g_autofree char *path = node_source_path(hoard, &node);
        if (path != NULL)
            g_strv_builder_add(samples, path);
        next = node.id + 1;
    }
    return g_strv_builder_end(samples);
}

GStrv source_traits_further_samples(Location *location)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GArray) ids = hoard_collect_ids(
        location_totals(location).files <= MOST_FURTHER_SAMPLES
            ? db_query(hoard_db(hoard), "all-samples", "id", location->id, MOST_FURTHER_SAMPLES)
            : db_query(hoard_db(hoard), "top-samples", "id", location->root, MOST_FURTHER_SAMPLES));
    g_autoptr(GStrvBuilder) samples = g_strv_builder_new();
    for (guint i = 0; i < ids->len; i++) {
        g_autofree char *path = node_source_path_by_id(hoard, g_array_index(ids, gint64, i));
        if (path != NULL)
            g_strv_builder_add(samples, path);
    }
    return g_strv_builder_end(samples);
}
