#include "hoard/local/own-edits.h"

#include <errno.h>

#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/unsent.h"

/* A time that was set before, and is not sent yet, gives way to this one. */
static void touch_folder(Location *location, gint64 id)
{
    Node folder;
    nodes_set_folder_time(location->hoard, id, facts_now());
    if (node_load(location->hoard, id, &folder) && folder.change != 0)
        journal_settle(location, &folder);
}

Result own_edit_check_folder(Hoard *hoard, gint64 id)
{
    Node folder;
    return node_load(hoard, id, &folder) && !node_is_deleted(&folder) ? RESULT_OK : RESULT_CHANGED;
}

Result own_edit_add(Location *location, const Slot *slot, guint32 mode, gint64 size, Node *node)
{
    Hoard *hoard = location->hoard;
    RETURN_UNLESS_OK(own_edit_check_folder(hoard, slot->parent));
    if (node_load_at(hoard, slot->parent, slot->name, node))
        return result_from_request(EEXIST);
    *node = (Node){.location = location->id,
                   .place = *slot,
                   .facts = {mode, size, facts_now()},
                   .newer_size = NODE_IS_CURRENT,
                   .flags = NODE_MODE_SET | (S_ISDIR(mode) ? NODE_LISTED : 0)};
    journal_note(location, node);
    touch_folder(location, slot->parent);
    return transaction_check(hoard);
}

void own_edit_remove(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    gint64 folder = node->place.parent;
    NodeFlags recheck = node->flags & NODE_RECHECK;
    copies_discard(location, node);
    if (!S_ISDIR(node->facts.mode) && (node->change != 0 || open_files_has(hoard, node->id)))
        unsent_discard(location, node);
    node->flags |= recheck | NODE_DELETION_ASKED;
    node->copy = COPY_NONE;
    node->newer_size = NODE_IS_CURRENT;
    node->place = slot_make(0, "");
    g_hash_table_remove(hoard->uploads, ID_KEY(node->id));
    g_hash_table_remove(hoard->folder_paths, ID_KEY(node->id));
    journal_note(location, node);
    touch_folder(location, folder);
}

void own_edit_move(Location *location, Node *node, const Slot *to)
{
    gint64 folder = node->place.parent;
    node->place = *to;
    if (S_ISDIR(node->facts.mode))
        node_forget_paths(location->hoard);
    journal_note(location, node);
    unsent_relabel(location, node);
    touch_folder(location, folder);
    touch_folder(location, to->parent);
}
