#include "hoard/local/journal.h"

#include "base/log.h"
#include "hoard/index/intents.h"
#include "hoard/index/queries.h"
#include "hoard/local/bundle.h"
#include "hoard/local/open-files.h"

static gboolean differs(const Node *node)
{
    if (node_is_deleted(node))
        return node_is_on_source(node);
    return !slot_equal(&node->origin, &node->place) || node->copy == COPY_UNSENT ||
           (node->flags & (NODE_MODE_SET | NODE_MTIME_SET));
}

static gint64 next_change(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    hoard->last_change = MAX(hoard->last_change + 1, g_get_real_time());
    return hoard->last_change;
}

void journal_settle(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    if (!differs(node) && !intents_has(hoard, node->id)) {
        node->change = 0;
        node->problem = RESULT_OK;
    } else if (node->change == 0) {
        node->change = next_change(hoard);
        location->listener->has_change(location->user_data);
    }
    if (node->change == 0 && node_is_deleted(node) && !open_files_has(hoard, node->id))
        node_delete(hoard, node->id);
    else
        node_save(hoard, node);
    location->listener->needs_sync(location->user_data);
}

void journal_note(Location *location, Node *node)
{
    node->change = next_change(location->hoard);
    node->problem = RESULT_OK;
    journal_settle(location, node);
    bundle_note_change(location->hoard, node->place.parent);
    if (node->origin.parent != node->place.parent)
        bundle_note_change(location->hoard, node->origin.parent);
    location->listener->has_change(location->user_data);
    hoard_notify_changed(location->hoard);
}

/* Whether the source has a file at `slot` that the user has deleted or replaced. */
static gboolean load_deleted_file(Hoard *hoard, const Slot *slot, Node *node)
{
    return node_load_from(hoard, slot, node) && node_is_deleted(node) && !S_ISDIR(node->base.mode);
}

/* A deleted file may be on its way to `slot`. If it arrives, it is to stay, and be listed anew. */
static void spare_arrival(Location *location, const Slot *slot)
{
    g_autoptr(GArray) intents = intents_list(location);
    for (guint i = 0; i < intents->len; i++) {
        const Intent *intent = &g_array_index(intents, Intent, i);
        Node node;
        if (intent->kind != INTENT_UPLOAD || !slot_equal(&intent->slot, slot) ||
            !node_load(location->hoard, intent->node, &node) || !node_is_deleted(&node))
            continue;
        node.flags &= ~NODE_DELETION_ASKED;
        node_save(location->hoard, &node);
    }
}

void journal_restore_replaced(Location *location, const Slot *slot)
{
    Hoard *hoard = location->hoard;
    Node node;
    Node other;
    if (!node_load_at(hoard, slot->parent, slot->name, &other))
        spare_arrival(location, slot);
    if (!load_deleted_file(hoard, slot, &node) ||
        node_load_at(hoard, slot->parent, slot->name, &other) ||
        !node_load(hoard, slot->parent, &other) || node_is_deleted(&other))
        return;
    /* A program that still has it open may have written to it since. */
    if (open_files_supersede(hoard, node.id)) {
        Node opened = node;
        opened.origin = slot_make(0, "");
        journal_settle(location, &opened);
        node.id = 0;
    }
    node.place = *slot;
    node.facts = node.base;
    node.flags &= ~(NODE_DELETION_ASKED | NODE_REPLACED | NODE_MODE_SET | NODE_MTIME_SET);
    journal_settle(location, &node);
    view_cache_invalidate_entries(location->view_cache, slot->parent);
    view_cache_note_displacement(location->view_cache);
    g_autofree char *path = node_view_path(hoard, &node);
    log_event("deletion-withdrawn", location->name, path,
              "node %" G_GINT64_FORMAT " stays, since what was to replace it is gone", node.id);
}

/* The lost file may have replaced any of them, and have been moved on since. */
static void restore_all_replaced(Location *location)
{
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(Slot));
    DbRows *rows = nodes_changed(location);
    for (Node node; node_next(rows, &node);) {
        if (node.flags & NODE_REPLACED)
            g_array_append_val(slots, node.origin);
    }
    db_rows_finish(rows);
    for (guint i = 0; i < slots->len; i++)
        journal_restore_replaced(location, &g_array_index(slots, Slot, i));
}

void journal_drop_content(Location *location, Node *node)
{
    Slot place = node->place;
    gboolean was_saved = node->copy == COPY_UNSENT;
    Node replaced;
    /* Its old version must not replace anything: that stays where it is, to be listed anew. */
    if (node_is_moved(node) && load_deleted_file(location->hoard, &place, &replaced))
        node->origin = slot_make(0, "");
    if (!node_is_on_source(node)) {
        view_cache_invalidate_entries(location->view_cache, place.parent);
        node->place = slot_make(0, "");
    } else if (was_saved) {
        node->newer_size = node->base.size;
    }
    node->copy = COPY_NONE;
    node->facts.size = node->base.size;
    node->facts.mtime_ns = node->base.mtime_ns;
    node->flags &= ~NODE_MTIME_SET;
    journal_settle(location, node);
    if (was_saved) {
        journal_restore_replaced(location, &place);
        restore_all_replaced(location);
    }
    hoard_notify_changed(location->hoard);
}

gboolean journal_holds(Location *location, const Node *node)
{
    return node->change != 0 || open_files_are_writing(location->hoard, node->id) ||
           bundle_is_frozen_at(location->hoard, &node->origin);
}

gboolean journal_is_replaced(Hoard *hoard, const Node *node)
{
    Node successor;
    return node_is_deleted(node) &&
           node_load_at(hoard, node->origin.parent, node->origin.name, &successor);
}
