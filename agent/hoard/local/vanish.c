#include "hoard/local/vanish.h"

#include "hoard/local/bundle.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-file.h"
#include "hoard/local/unsent.h"
#include "hoard/pull/merge.h"

static gboolean keeps_file(Location *location, Node *node, gboolean is_wanted)
{
    Hoard *hoard = location->hoard;
    if (node->copy == COPY_UNSENT)
        return TRUE;
    const OpenFile *file = open_files_find(hoard, node->id);
    is_wanted |= open_files_are_writing(hoard, node->id);
    return (is_wanted && node->copy == COPY_HOARDED && unsent_from_copy(location, node) == 0) ||
           (file != NULL && file->has_draft);
}

static gboolean keeps(Location *location, Node *node, VanishKeep keep)
{
    Hoard *hoard = location->hoard;
    if (S_ISDIR(node->facts.mode))
        return keep == VANISH_KEEP_ALL || db_get_int(hoard->db, "has-children", "i", node->id);
    gboolean is_wanted = keep == VANISH_KEEP_ALL || !slot_equal(&node->origin, &node->place) ||
                         bundle_is_frozen_at(hoard, &node->origin);
    return S_ISLNK(node->facts.mode) ? is_wanted && node->digest.hex[0] != '\0'
                                     : keeps_file(location, node, is_wanted);
}

void vanish(Location *location, gint64 id, VanishKeep keep)
{
    Hoard *hoard = location->hoard;
    Node node;
    if (!node_load(hoard, id, &node) || !node_is_on_source(&node))
        return;
    if (S_ISDIR(node.facts.mode)) {
        if (bundle_is_repository(&node) && (node.flags & NODE_CHANGED_WITHIN))
            keep = VANISH_KEEP_ALL;
        g_autoptr(GArray) children =
            hoard_collect_ids(db_query(hoard->db, "source-children", "i", id));
        for (guint i = 0; i < children->len; i++)
            vanish(location, g_array_index(children, gint64, i), keep);
    }
    if (!node_is_deleted(&node) && !keeps(location, &node, keep)) {
        index_remove(location, &node);
        return;
    }
    node.origin = slot_make(0, "");
    node.newer_size = NODE_IS_CURRENT;
    node.flags &= ~NODE_RECHECK;
    if (S_ISDIR(node.facts.mode))
        node.flags |= NODE_LISTED | NODE_MODE_SET;
    journal_settle(location, &node);
}
