#include "hoard/pull/merge.h"

#include "hoard/index/intents.h"
#include "hoard/index/lookalikes.h"
#include "hoard/index/pins.h"
#include "hoard/index/queries.h"
#include "hoard/index/temporaries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/journal.h"
#include "hoard/local/outside-edits.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/health.h"
#include "source/calls/reads.h"
#include "source/common/names.h"

#define MOST_ATTEMPTS 3

/* A folder's entries, as the source gave them. */
typedef struct {
    gint64 folder;
    char *path;
    guint64 sends; /* the count of the send marks before it was asked for */
    GPtrArray *entries;
    Facts facts; /* of the folder */
    gboolean is_too_fresh;
} Listing;

static void listing_clear(Listing *listing)
{
    g_free(listing->path);
    g_clear_pointer(&listing->entries, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listing, listing_clear)

typedef struct {
    Location *location;
    Node folder;
    GPtrArray *entries;
    gboolean was_listed;
    gboolean is_in_hoarded_repository;
    gboolean has_added_files;
    gboolean has_changed;
} Merge;

/* A name that the view uses for something else is for the sender to settle. */
static gboolean is_free(const Merge *merge, const Slot *slot)
{
    Hoard *hoard = merge->location->hoard;
    Node node;
    /* So is what turns up in a deleted folder: as a node, it would keep that from going. */
    if (node_is_deleted(&merge->folder))
        return FALSE;
    return !merge->was_listed || !(node_load_at(hoard, slot->parent, slot->name, &node) ||
                                   intents_has_at(hoard, slot) || bundle_is_frozen_at(hoard, slot));
}

static void announce_arrival(Location *location, const Node *node)
{
    view_cache_invalidate_entries(location->view_cache, node->place.parent);
    view_cache_note_arrival(location->view_cache, S_ISDIR(node->facts.mode));
    if (!S_ISDIR(node->facts.mode))
        return;
    location->listener->folder_appeared(node->id, location->user_data);
    g_autofree char *path = location_path_of(location, node);
    if (path != NULL)
        location->hoard->listener.folder_found(path, location->hoard->user_data);
}

static void add_entry(Merge *merge, const SourceEntry *entry)
{
    Hoard *hoard = merge->location->hoard;
    Slot slot = slot_make(merge->folder.id, entry->name);
    if (!is_free(merge, &slot))
        return;
    Node node = node_make(merge->location->id, slot, &entry->facts);
    if (S_ISREG(entry->facts.mode) && (merge->is_in_hoarded_repository ||
                                       (merge->was_listed && bundle_is_hoarded_at(hoard, &slot))))
        node.newer_size = entry->facts.size;
    if (entry->target != NULL)
        node.digest = digest_of_target(entry->target);
    node_save(hoard, &node);
    if (entry->target != NULL)
        node_save_target(hoard, node.id, entry->target);
    merge->has_changed = TRUE;
    merge->has_added_files |= S_ISREG(entry->facts.mode);

    /* The kernel knows nothing of a first listing, and the observer finds it by itself. */
    if (merge->was_listed)
        announce_arrival(merge->location, &node);
}

static gboolean is_same_object(const Node *node, const SourceEntry *entry)
{
    if (entry->target == NULL || !S_ISLNK(node->base.mode))
        return facts_same_kind(&node->base, &entry->facts);
    Digest digest = digest_of_target(entry->target);
    return digest_equal(&digest, &node->digest);
}

/* A new change time under the old size and time: the content may be another, or may not. */
static void note_ctime(Hoard *hoard, Node *node, const Facts *facts)
{
    if (facts->ctime_ns == node->base.ctime_ns || !facts_same_version(facts, &node->base))
        return;
    if (node->copy == COPY_HOARDED && node->base.ctime_ns != CTIME_UNKNOWN &&
        facts->size <= LOOKALIKE_MOST_BYTES)
        node->flags |= NODE_RECHECK;
    node->base.ctime_ns = facts->ctime_ns;
    node_save(hoard, node);
}

/* After an error, or a move of its folder. The sender removes it unless it is in use. */
static void note_own_temporary(const Merge *merge, const char *name)
{
    Location *location = merge->location;
    Slot slot = slot_make(merge->folder.id, name);
    g_autofree char *path = slot_source_path(location->hoard, &slot);
    if (path != NULL && temporaries_add(location, &(Temporary){slot, path}))
        location->listener->has_change(location->user_data);
}

/* `node` is what the source had under this name, or NULL. */
static Result merge_entry(Merge *merge, const SourceEntry *entry, Node *node)
{
    if (temporaries_is_own(merge->location->hoard, entry->name))
        note_own_temporary(merge, entry->name);
    if (entry->facts.mode == 0 || name_is_temporary(entry->name))
        return RESULT_OK;
    if (node == NULL) {
        add_entry(merge, entry);
        return RESULT_OK;
    }
    note_ctime(merge->location->hoard, node, &entry->facts);
    gboolean is_same = is_same_object(node, entry);
    if ((is_same && entry->facts.mode == node->base.mode &&
         facts_same_version(&entry->facts, &node->base)) ||
        journal_holds(merge->location, node))
        return RESULT_OK;
    merge->has_changed = TRUE;
    if (is_same) {
        outside_edit_note_version(merge->location, node, &entry->facts);
        return RESULT_OK;
    }
    RETURN_UNLESS_OK(vanish(merge->location, node->id, VANISH_KEEP_CHANGES));
    add_entry(merge, entry);
    return RESULT_OK;
}

static gboolean has_vanished_names(const Merge *merge, GHashTable *known)
{
    guint found = 0;
    for (guint i = 0; i < merge->entries->len; i++)
        found += g_hash_table_contains(known, ((SourceEntry *)merge->entries->pdata[i])->name);
    return found < g_hash_table_size(known);
}

/* A symlink's facts do not tell its target. */
static gboolean take_if_same(const char *name, const Facts *base, gpointer entries)
{
    const SourceEntry *entry = g_hash_table_lookup(entries, name);
    return entry != NULL && entry->target == NULL && entry->facts.mode == base->mode &&
           entry->facts.ctime_ns == base->ctime_ns && facts_same_version(&entry->facts, base) &&
           g_hash_table_remove(entries, name);
}

/* The usual case, which needs no whole nodes. */
static gboolean is_unchanged(const Merge *merge)
{
    g_autoptr(GHashTable) entries = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < merge->entries->len; i++) {
        SourceEntry *entry = merge->entries->pdata[i];
        g_hash_table_insert(entries, entry->name, entry);
    }
    return nodes_visit_bases(merge->location->hoard, merge->folder.id, take_if_same, entries) &&
           g_hash_table_size(entries) == 0;
}

/* OUTCOME_WAITING, and nothing is changed, if names have vanished and `may_remove` is FALSE. */
static Result merge_entries(Merge *merge, gboolean may_remove)
{
    Hoard *hoard = merge->location->hoard;
    if ((merge->folder.flags & NODE_LISTED) && is_unchanged(merge))
        return RESULT_OK;
    g_autoptr(GArray) nodes = node_collect(nodes_source_children(hoard, merge->folder.id));
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < nodes->len; i++) {
        Node *node = &g_array_index(nodes, Node, i);
        g_hash_table_insert(known, g_strdup(node->origin.name), node);
    }
    if (!may_remove && has_vanished_names(merge, known))
        return RESULT_WAITING;

    Node repository;
    Slot any = slot_make(merge->folder.id, "");
    merge->was_listed = (merge->folder.flags & NODE_LISTED) != 0;
    merge->is_in_hoarded_repository =
        bundle_find_repository(hoard, merge->folder.id, &repository) &&
        bundle_is_hoarded_at(hoard, &any);
    for (guint i = 0; i < merge->entries->len; i++) {
        const SourceEntry *entry = merge->entries->pdata[i];
        Node *node = g_hash_table_lookup(known, entry->name);
        g_hash_table_remove(known, entry->name);
        RETURN_UNLESS_OK(merge_entry(merge, entry, node));
    }
    GHashTableIter vanished;
    gpointer node = NULL;
    g_hash_table_iter_init(&vanished, known);
    while (g_hash_table_iter_next(&vanished, NULL, &node)) {
        if (journal_holds(merge->location, node))
            continue;
        RETURN_UNLESS_OK(vanish(merge->location, ((Node *)node)->id, VANISH_KEEP_CHANGES));
        merge->has_changed = TRUE;
    }
    if (!merge->was_listed) {
        merge->folder.flags |= NODE_LISTED;
        node_save(hoard, &merge->folder);
    }
    return RESULT_OK;
}

/* The same. A new time of the folder says that names were changed, even if none is seen to be. */
static Result merge_listing(Merge *merge, const Listing *listing, gboolean may_remove)
{
    Hoard *hoard = merge->location->hoard;
    Node folder = merge->folder;
    if (folder.listed_mtime_ns == listing->facts.mtime_ns)
        return merge_entries(merge, may_remove);
    /* A time that may not show the next change is stored wrong, so that it counts as changed. */
    gint64 mtime_ns = listing->facts.mtime_ns - (listing->is_too_fresh ? 1 : 0);
    merge->folder.listed_mtime_ns = mtime_ns;
    if (!(folder.flags & NODE_LISTED))
        return merge_entries(merge, may_remove);

    lookalikes_note_folder(hoard, folder.id);
    RETURN_UNLESS_OK(merge_entries(merge, may_remove));
    lookalikes_mark_in(hoard, folder.id);
    if (node_load(hoard, folder.id, &folder)) {
        folder.listed_mtime_ns = mtime_ns;
        node_save(hoard, &folder);
    }
    return RESULT_OK;
}

/* Locked. */
static Result apply_listing(Location *location, const Listing *listing, gboolean may_remove)
{
    Hoard *hoard = location->hoard;
    Merge merge = {.location = location, .entries = listing->entries};
    if (!node_load(hoard, listing->folder, &merge.folder))
        return RESULT_CHANGED;
    g_autofree char *path = node_source_path(hoard, &merge.folder);
    /* A folder that is moving may list as empty. */
    if (g_strcmp0(path, listing->path) != 0 ||
        send_marks_has_since(location->send_marks, listing->folder, listing->sends) ||
        (may_remove && intents_has_move(location)))
        return RESULT_CHANGED;
    RETURN_UNLESS_OK(merge_listing(&merge, listing, may_remove));
    if (merge.has_added_files && pins_touch(location, &merge.folder))
        hoard_ask_for_fill(hoard);
    if (merge.has_changed)
        hoard_notify_changed(hoard);
    return RESULT_OK;
}

static Result refresh_once(Remote *remote, gint64 folder, Refresh *refresh)
{
    Location *location = remote->location;
    Hoard *hoard = location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(Listing) listing = {folder, node_source_path_by_id(hoard, folder),
                               send_marks_count(location->send_marks)};
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    if (listing.path == NULL)
        return RESULT_OK;

    RETURN_UNLESS_OK(source_list_with_facts(remote->source, listing.path, refresh->waiter,
                                            &listing.entries, &listing.facts));
    listing.is_too_fresh = source_is_too_fresh(remote->source, &listing.facts);
    refresh->entry_count = listing.entries->len;
    Result result = IN_TRANSACTION(hoard, apply_listing(location, &listing, refresh->is_trusting));
    if (result.outcome != OUTCOME_WAITING)
        return result;
    /* A source that has just gone can look as if its files had. */
    RETURN_UNLESS_OK(health_check(remote, listing.entries->len == 0 ? HEALTH_WARY : HEALTH_QUICK));
    return IN_TRANSACTION(hoard, apply_listing(location, &listing, TRUE));
}

Result merge_folder(Remote *remote, gint64 folder, Refresh *refresh)
{
    Hoard *hoard = remote->location->hoard;
    Result result = RESULT_CHANGED;
    for (int attempt = 0; result.outcome == OUTCOME_CHANGED && attempt < MOST_ATTEMPTS; attempt++)
        result = refresh_once(remote, folder, refresh);
    if (refresh->subfolders == NULL)
        return result;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) ids = nodes_subfolders(hoard, folder);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    g_array_append_vals(refresh->subfolders, ids->data, ids->len);
    return result;
}
