#include "hoard/local/vanish.h"

#include "hoard/index/queries.h"
#include "hoard/local/bundle.h"
#include "hoard/local/files.h"
#include "hoard/local/integrity.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/outside-edits.h"
#include "hoard/local/unsent.h"

typedef struct {
    Location *location;
    gboolean has_new_names; /* in the unsent folder */
} Vanishing;

static Result keep_file(Vanishing *vanishing, Node *node, gboolean is_wanted, gboolean *is_kept)
{
    Location *location = vanishing->location;
    const OpenFile *file = open_files_find(location->hoard, node->id);
    *is_kept = node->copy == COPY_UNSENT || (file != NULL && file->has_new_name);
    if (*is_kept)
        return RESULT_OK;
    *is_kept = file != NULL && file->has_draft;
    if (node->copy != COPY_HOARDED ||
        !(is_wanted || open_files_are_writing(location->hoard, node->id)))
        return RESULT_OK;
    if (integrity_is_lost(location, node))
        return RESULT_OK;
    RETURN_UNLESS_OK(unsent_link_copy(location, node));
    unsent_adopt_link(location, node);
    *is_kept = vanishing->has_new_names = TRUE;
    return RESULT_OK;
}

static Result decide(Vanishing *vanishing, Node *node, VanishKeep keep, gboolean *is_kept)
{
    Hoard *hoard = vanishing->location->hoard;
    if (S_ISDIR(node->facts.mode)) {
        *is_kept = keep == VANISH_KEEP_ALL || nodes_has_children(hoard, node->id);
        return RESULT_OK;
    }
    gboolean is_wanted =
        keep == VANISH_KEEP_ALL || node_is_moved(node) || bundle_is_frozen_at(hoard, &node->origin);
    if (!S_ISLNK(node->facts.mode))
        return keep_file(vanishing, node, is_wanted, is_kept);
    *is_kept = is_wanted && node->digest.hex[0] != '\0';
    return RESULT_OK;
}

static Result vanish_tree(Vanishing *vanishing, gint64 id, VanishKeep keep)
{
    Location *location = vanishing->location;
    Node node;
    if (!node_load(location->hoard, id, &node) || !node_is_on_source(&node))
        return RESULT_OK;
    if (S_ISDIR(node.facts.mode)) {
        if (bundle_is_repository(&node) && (node.flags & NODE_CHANGED_WITHIN))
            keep = VANISH_KEEP_ALL;
        g_autoptr(GArray) children = hoard_collect_ids(nodes_source_children(location->hoard, id));
        for (guint i = 0; i < children->len; i++)
            RETURN_UNLESS_OK(vanish_tree(vanishing, g_array_index(children, gint64, i), keep));
    }
    gboolean is_kept = TRUE;
    if (!node_is_deleted(&node))
        RETURN_UNLESS_OK(decide(vanishing, &node, keep, &is_kept));
    if (!is_kept) {
        Slot place = node.place;
        gboolean was_moved = node_is_moved(&node);
        outside_edit_remove(location, &node);
        if (was_moved)
            journal_restore_replaced(location, &place);
        return RESULT_OK;
    }
    node.origin = slot_make(0, "");
    node.newer_size = NODE_IS_CURRENT;
    node.flags &= ~NODE_RECHECK;
    if (S_ISDIR(node.facts.mode))
        node.flags |= NODE_LISTED | NODE_MODE_SET;
    journal_settle(location, &node);
    return RESULT_OK;
}

Result vanish(Location *location, gint64 id, VanishKeep keep)
{
    Vanishing vanishing = {location};
    RETURN_UNLESS_OK(vanish_tree(&vanishing, id, keep));
    /* The names reach the disk before the commit that expects them. Rare enough for the lock. */
    return vanishing.has_new_names ? local_sync_folder(location, UNSENT_FOLDER) : RESULT_OK;
}
