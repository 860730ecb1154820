#include "hoard/ops/browse.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/pins.h"
#include "hoard/local/open-file.h"
#include "hoard/ops/freshen.h"
#include "hoard/pull/health.h"
#include "hoard/pull/merge.h"

Attributes browse_describe(Location *location, const Node *node)
{
    Attributes attributes = {node->id, node->facts, node_is_deleted(node)};
    attributes.facts.mtime_ns +=
        KEY_ID(g_hash_table_lookup(location->folder_ticks, ID_KEY(node->id)));
    const OpenFile *file = open_files_find(location->hoard, node->id);
    if (file != NULL && file->is_dirty) {
        attributes.facts.size = file->size;
        attributes.facts.mtime_ns = file->mtime_ns;
    }
    return attributes;
}

static int check_listed(Location *location, gint64 id)
{
    Node folder;
    hoard_begin(location->hoard);
    if (!node_load(location->hoard, id, &folder))
        return hoard_commit(location->hoard, ESTALE);
    return hoard_commit(location->hoard, (folder.flags & NODE_LISTED) ? 0 : ENETDOWN);
}

int browse_require_listing(Location *location, gint64 folder)
{
    int error = check_listed(location, folder);
    if (error != ENETDOWN || !health_await_connected(location))
        return error;
    error = index_refresh_folder(location, folder, &(Refresh){&(Waiter){.is_person = TRUE}});
    return error != 0 ? error : check_listed(location, folder);
}

/* Fails with ENODATA if the folder's entries are not known. */
static int find(Location *location, gint64 folder, const char *name, Attributes *attributes,
                char **path)
{
    Node node;
    hoard_begin(location->hoard);
    if (!node_load_at(location->hoard, folder, name, &node)) {
        location->last_denial = g_get_monotonic_time();
        gboolean is_listed =
            node_load(location->hoard, folder, &node) && (node.flags & NODE_LISTED);
        return hoard_commit(location->hoard, is_listed ? ENOENT : ENODATA);
    }
    *attributes = browse_describe(location, &node);
    if (S_ISREG(node.facts.mode))
        *path = location_path_of(location, &node);
    return hoard_commit(location->hoard, 0);
}

int browse_lookup(Location *location, gint64 folder, const char *name, Attributes *attributes,
                  char **path)
{
    if (strlen(name) > NAME_MAX)
        return ENAMETOOLONG;
    freshen_folder(location, folder);
    int error = find(location, folder, name, attributes, path);
    if (error != ENODATA)
        return error;
    error = browse_require_listing(location, folder);
    if (error == 0)
        error = find(location, folder, name, attributes, path);
    return error == ENODATA ? ESTALE : error;
}

int browse_attributes(Location *location, gint64 id, Attributes *attributes)
{
    Node node;
    hoard_begin(location->hoard);
    if (!node_load(location->hoard, id, &node))
        return hoard_commit(location->hoard, ESTALE);
    *attributes = browse_describe(location, &node);
    return hoard_commit(location->hoard, 0);
}

static const char *describe_state(Location *location, const Node *node)
{
    g_autofree char *path = location_path_of(location, node);
    if (path == NULL || node->change != 0)
        return "unsent";
    Readiness readiness = readiness_of(location->hoard, path);
    if (readiness.absent_files > 0)
        return readiness.hoarded_bytes > 0 ? "partial" : "remote";
    g_auto(GStrv) pins = pins_list(location->hoard);
    const char *const *list = (const char *const *)pins;
    return g_strv_contains(list, path) || pins_find_cover(list, path) != NULL ? "pinned"
                                                                              : "hoarded";
}

int browse_state(Location *location, gint64 id, const char **state)
{
    Node node;
    hoard_begin(location->hoard);
    if (!node_load(location->hoard, id, &node))
        return hoard_commit(location->hoard, ESTALE);
    *state = describe_state(location, &node);
    return hoard_commit(location->hoard, 0);
}

int browse_target(Location *location, gint64 id, char **target)
{
    hoard_begin(location->hoard);
    *target = db_get_string(location->hoard->db, "target", "i", id);
    Node node;
    int error = node_load(location->hoard, id, &node) ? EPERM : ESTALE;
    return hoard_commit(location->hoard, *target != NULL ? 0 : error);
}

int browse_open_folder(Location *location, gint64 folder, gint64 *count, char **path)
{
    Hoard *hoard = location->hoard;
    freshen_folder(location, folder);
    /* If this fails, so does the listing; the folder may be opened for something else. */
    browse_require_listing(location, folder);
    Node node;
    hoard_begin(hoard);
    if (!node_load(hoard, folder, &node))
        return hoard_commit(hoard, ESTALE);
    *count = db_get_int(hoard->db, "count-children", "i", folder);
    *path = location_path_of(location, &node);
    return hoard_commit(hoard, 0);
}

int browse_list(Location *location, gint64 folder, BrowseFunc func, gpointer user_data)
{
    Hoard *hoard = location->hoard;
    int error = browse_require_listing(location, folder);
    if (error != 0)
        return error;

    Node node;
    hoard_begin(hoard);
    if (!node_load(hoard, folder, &node))
        return hoard_commit(hoard, ESTALE);
    func(".", folder, S_IFDIR, user_data);
    func("..", node.place.parent > 0 ? node.place.parent : folder, S_IFDIR, user_data);
    DbRows *rows = db_query(hoard->db, "entries", "i", folder);
    while (db_next(rows))
        func(db_string(rows, 0), db_int(rows, 1), db_int(rows, 2), user_data);
    db_rows_finish(rows);
    return hoard_commit(hoard, 0);
}
