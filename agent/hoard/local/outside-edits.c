#include "hoard/local/outside-edits.h"

#include "hoard/local/copies.h"
#include "hoard/local/open-files.h"

void outside_edit_remove(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    copies_discard(location, node);
    if (!S_ISDIR(node->facts.mode))
        view_cache_note_removal(location->view_cache);
    view_cache_invalidate_node(location->view_cache, node->id);
    view_cache_invalidate_entries(location->view_cache, node->place.parent);
    if (!open_files_supersede(hoard, node->id)) {
        node_delete(hoard, node->id);
        return;
    }
    node->place = node->origin = slot_make(0, "");
    node->change = 0;
    node_save(hoard, node);
}

void outside_edit_supersede(Location *location, Node *node)
{
    view_cache_invalidate_node(location->view_cache, node->id);
    if (!open_files_has(location->hoard, node->id)) {
        copies_discard(location, node);
        return;
    }
    Node old = *node;
    outside_edit_remove(location, &old);
    node->id = 0;
    node->copy = COPY_NONE;
}

void outside_edit_note_version(Location *location, Node *node, const Facts *facts)
{
    if (!S_ISREG(facts->mode) || facts_same_version(facts, &node->base)) {
        node_adopt(node, facts);
        view_cache_invalidate_node(location->view_cache, node->id);
    } else if (node->copy == COPY_HOARDED) {
        node->newer_size = facts->size;
    } else {
        outside_edit_supersede(location, node);
        node_adopt(node, facts);
        node->digest = (Digest){0};
        if (node->newer_size != NODE_IS_CURRENT)
            node->newer_size = facts->size;
    }
    node_save(location->hoard, node);
}
