#include "hoard/ops/resolve.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/conflicts.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/conflict-copy.h"
#include "hoard/local/open-files.h"
#include "hoard/local/own-edits.h"

static gboolean is_being_written(Hoard *hoard, const Slot *slot)
{
    Node node;
    if (!node_load_at(hoard, slot->parent, slot->name, &node))
        return FALSE;
    g_autoptr(GArray) files = nodes_files_below(hoard, node.id);
    for (guint i = 0; i < files->len; i++) {
        if (open_files_are_writing(hoard, g_array_index(files, gint64, i)))
            return TRUE;
    }
    return FALSE;
}

static void remove_tree(Location *location, const Slot *slot)
{
    Hoard *hoard = location->hoard;
    Node node;
    if (!node_load_at(hoard, slot->parent, slot->name, &node))
        return;
    g_autoptr(GArray) children = nodes_children(hoard, node.id);
    for (guint i = 0; i < children->len; i++)
        remove_tree(location, &g_array_index(children, Node, i).place);
    node_load(hoard, node.id, &node);
    conflict_copy_announce(location, &node);
    own_edit_remove(location, &node);
}

static void keep_one(Location *location, const Slot *place, const Slot *copy, ConflictKeep keep)
{
    Node mine;
    remove_tree(location, keep == KEEP_MINE ? place : copy);
    if (node_load_at(location->hoard, copy->parent, copy->name, &mine))
        conflict_copy_move(location, &mine, place, FALSE);
}

static Result settle(Location *location, const Conflict *conflict, ConflictKeep keep)
{
    Hoard *hoard = location->hoard;
    if (keep != KEEP_BOTH &&
        is_being_written(hoard, keep == KEEP_MINE ? &conflict->place : &conflict->copy))
        return RESULT_WAITING;
    gboolean is_database = bundle_is_database(location, &conflict->copy);
    conflicts_remove(hoard, conflict);
    for (const char *const *suffix = bundle_database_suffixes;
         keep != KEEP_BOTH && *suffix != NULL && (is_database || **suffix == '\0'); suffix++) {
        Slot place = bundle_database_member(&conflict->place, *suffix);
        Slot copy = bundle_database_member(&conflict->copy, *suffix);
        keep_one(location, &place, &copy, keep);
    }
    return RESULT_OK;
}

/* Of several at one name, the newest. */
static Result resolve(Location *location, const char *path, ConflictKeep keep)
{
    const char *slash = strrchr(path, '/');
    g_autofree char *folder_path = g_strndup(path, slash != NULL ? slash - path : 0);
    Node folder;
    if (!node_load_path(location->hoard, location->root, folder_path, &folder))
        return result_from_request(ENOENT);
    Slot slot = slot_make(folder.id, slash != NULL ? slash + 1 : path);
    g_autoptr(GArray) conflicts = conflicts_list(location);
    for (guint i = conflicts->len; i-- > 0;) {
        const Conflict *conflict = &g_array_index(conflicts, Conflict, i);
        if (slot_equal(&conflict->place, &slot) || slot_equal(&conflict->copy, &slot))
            return settle(location, conflict, keep);
    }
    return result_from_request(ENOENT);
}

Result resolve_conflict(Location *location, const char *path, ConflictKeep keep)
{
    RETURN_UNLESS_OK(IN_TRANSACTION(location->hoard, resolve(location, path, keep)));
    hoard_notify_changed(location->hoard);
    return hoard_sync(location->hoard);
}
