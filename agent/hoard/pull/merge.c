#include "hoard/pull/merge.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/pins.h"
#include "hoard/local/bundle.h"
#include "hoard/local/copies.h"
#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-file.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/health.h"
#include "source/reads.h"

#define MOST_ATTEMPTS 3

typedef struct {
    Location *location;
    Node folder;
    GPtrArray *entries;
    gboolean was_listed;
    gboolean is_in_hoarded_repository;
    gboolean has_added_files;
    gboolean has_changed;
} Merge;

void index_remove(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    copies_discard(location, node);
    if (!S_ISDIR(node->facts.mode))
        location->last_removal = g_get_monotonic_time();
    location_announce_change(location, node->id);
    location_announce_entries(location, node->place.parent);
    if (!open_files_supersede(hoard, node->id)) {
        db_run(hoard->db, "delete-node", "i", node->id);
        return;
    }
    node->place = node->origin = slot_make(0, "");
    node->change = 0;
    node_save(hoard, node);
}

void index_supersede(Location *location, Node *node)
{
    location_announce_change(location, node->id);
    if (!open_files_has(location->hoard, node->id)) {
        copies_discard(location, node);
        return;
    }
    Node old = *node;
    index_remove(location, &old);
    node->id = 0;
    node->copy = COPY_NONE;
}

void index_note_version(Location *location, Node *node, const Facts *facts)
{
    if (!S_ISREG(facts->mode) || facts_same_version(facts, &node->base)) {
        node_adopt(node, facts);
        location_announce_change(location, node->id);
    } else if (node->copy == COPY_HOARDED) {
        node->newer_size = facts->size;
    } else {
        index_supersede(location, node);
        node_adopt(node, facts);
        node->digest = (Digest){0};
        if (node->newer_size != NODE_IS_CURRENT)
            node->newer_size = facts->size;
    }
    node_save(location->hoard, node);
}

/* A name that the view uses for something else is for the sender to settle. */
static gboolean is_free(const Merge *merge, const Slot *slot)
{
    Hoard *hoard = merge->location->hoard;
    Node node;
    /* So is what turns up in a deleted folder: as a node, it would keep that from going. */
    if (node_is_deleted(&merge->folder))
        return FALSE;
    return !merge->was_listed ||
           !(node_load_at(hoard, slot->parent, slot->name, &node) ||
             db_get_int(hoard->db, "has-intent-at", "is", slot->parent, slot->name) ||
             bundle_is_frozen_at(hoard, slot));
}

static void announce_arrival(Location *location, const Node *node)
{
    location_announce_entries(location, node->place.parent);
    location->last_displacement = MAX(location->last_displacement, location->last_denial);
    if (!S_ISDIR(node->facts.mode))
        return;
    /* The kernel refuses to list what it remembers as a file, without asking. */
    location->last_displacement = MAX(location->last_displacement, location->last_removal);
    follower_note_folder(location->follower, node->id);
    g_autofree char *path = location_path_of(location, node);
    if (path != NULL)
        location->hoard->listener.folder_found(path, location->hoard->user_data);
}

static void add_entry(Merge *merge, const SourceEntry *entry)
{
    Hoard *hoard = merge->location->hoard;
    Slot slot = slot_make(merge->folder.id, entry->name);
    Node node;
    if (!is_free(merge, &slot))
        return;
    node = node_make(merge->location->id, slot, &entry->facts);
    if (S_ISREG(entry->facts.mode) && (merge->is_in_hoarded_repository ||
                                       (merge->was_listed && bundle_is_hoarded_at(hoard, &slot))))
        node.newer_size = entry->facts.size;
    if (entry->target != NULL)
        node.digest = digest_of_target(entry->target);
    node_save(hoard, &node);
    if (entry->target != NULL)
        db_run(hoard->db, "set-target", "is", node.id, entry->target);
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

static void merge_entry(Merge *merge, const SourceEntry *entry, Node *node)
{
    if (entry->facts.mode == 0 || name_is_temporary(entry->name))
        return;
    if (node == NULL) {
        add_entry(merge, entry);
        return;
    }
    gboolean is_same = is_same_object(node, entry);
    if ((is_same && entry->facts.mode == node->base.mode &&
         facts_same_version(&entry->facts, &node->base)) ||
        journal_holds(merge->location, node))
        return;
    merge->has_changed = TRUE;
    if (is_same) {
        index_note_version(merge->location, node, &entry->facts);
    } else {
        vanish(merge->location, node->id, VANISH_KEEP_CHANGES);
        add_entry(merge, entry);
    }
}

static gboolean has_vanished_names(const Merge *merge, GHashTable *known)
{
    guint found = 0;
    for (guint i = 0; i < merge->entries->len; i++)
        found += g_hash_table_contains(known, ((SourceEntry *)merge->entries->pdata[i])->name);
    return found < g_hash_table_size(known);
}

/* The usual case, which needs no whole nodes. A symlink's facts do not tell its target. */
static gboolean is_unchanged(const Merge *merge)
{
    g_autoptr(GHashTable) entries = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < merge->entries->len; i++) {
        SourceEntry *entry = merge->entries->pdata[i];
        g_hash_table_insert(entries, entry->name, entry);
    }
    g_autoptr(DbRows) rows =
        db_query(merge->location->hoard->db, "source-facts", "i", merge->folder.id);
    guint known = 0;
    for (; db_next(rows); known++) {
        const SourceEntry *entry = g_hash_table_lookup(entries, db_string(rows, 0));
        if (entry == NULL || entry->target != NULL || entry->facts.mode != db_int(rows, 1) ||
            entry->facts.size != db_int(rows, 2) || entry->facts.mtime_ns != db_int(rows, 3))
            return FALSE;
    }
    return known == merge->entries->len;
}

/* Returns EBUSY, and changes nothing, if names have vanished and `may_remove` is FALSE. */
static int merge_listing(Merge *merge, gboolean may_remove)
{
    Hoard *hoard = merge->location->hoard;
    if ((merge->folder.flags & NODE_LISTED) && is_unchanged(merge))
        return 0;
    g_autoptr(GArray) nodes =
        node_collect(db_query(hoard->db, "source-children", "i", merge->folder.id));
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < nodes->len; i++) {
        Node *node = &g_array_index(nodes, Node, i);
        g_hash_table_insert(known, g_strdup(node->origin.name), node);
    }
    if (!may_remove && has_vanished_names(merge, known))
        return EBUSY;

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
        merge_entry(merge, entry, node);
    }
    GHashTableIter vanished;
    gpointer node = NULL;
    g_hash_table_iter_init(&vanished, known);
    while (g_hash_table_iter_next(&vanished, NULL, &node)) {
        if (journal_holds(merge->location, node))
            continue;
        vanish(merge->location, ((Node *)node)->id, VANISH_KEEP_CHANGES);
        merge->has_changed = TRUE;
    }
    if (!merge->was_listed) {
        merge->folder.flags |= NODE_LISTED;
        node_save(hoard, &merge->folder);
    }
    return 0;
}

static int apply_listing(Location *location, gint64 folder, const char *path, guint64 sends,
                         GPtrArray *entries, gboolean may_remove)
{
    Hoard *hoard = location->hoard;
    Merge merge = {.location = location, .entries = entries};
    hoard_begin(hoard);
    if (!node_load(hoard, folder, &merge.folder))
        return hoard_commit(hoard, ENOENT);
    g_autofree char *current_path = node_source_path(hoard, &merge.folder);
    gboolean is_current =
        g_strcmp0(current_path, path) == 0 && !location_has_sent_since(location, folder, sends);
    /* A folder that is moving may list as empty. */
    is_current &= !may_remove ||
                  !db_get_int(hoard->db, "has-intent-of-kind", "id", location->id, INTENT_MOVE);
    int error = is_current ? merge_listing(&merge, may_remove) : EAGAIN;
    if (merge.has_added_files && pins_touch(location, &merge.folder))
        hoard_ask_for_fill(hoard);
    error = hoard_commit(hoard, error);
    if (merge.has_changed)
        hoard_notify_changed(hoard);
    return error;
}

static void collect_subfolders(Location *location, gint64 folder, GArray *subfolders)
{
    hoard_begin(location->hoard);
    g_autoptr(GArray) ids =
        hoard_collect_ids(db_query(location->hoard->db, "subfolders", "i", folder));
    hoard_commit(location->hoard, 0);
    g_array_append_vals(subfolders, ids->data, ids->len);
}

static int refresh_once(Location *location, gint64 id, Refresh *refresh)
{
    Hoard *hoard = location->hoard;
    Node folder;
    hoard_begin(hoard);
    g_autofree char *path = node_load(hoard, id, &folder) ? node_source_path(hoard, &folder) : NULL;
    guint64 sends = location->sends;
    int error = hoard_commit(hoard, 0);
    if (error != 0 || path == NULL)
        return error;

    g_autoptr(GPtrArray) entries = NULL;
    error = source_list(location->source, path, refresh->waiter, &entries);
    if (error != 0)
        return error;
    refresh->entry_count = entries->len;
    error = apply_listing(location, id, path, sends, entries, refresh->is_trusting);
    if (error != EBUSY)
        return error;
    /* A source that has just gone can look as if its files had. */
    if (!health_check(location, entries->len == 0 ? HEALTH_WARY : HEALTH_QUICK))
        return ENETDOWN;
    return apply_listing(location, id, path, sends, entries, TRUE);
}

int index_refresh_folder(Location *location, gint64 folder, Refresh *refresh)
{
    int error = EAGAIN;
    for (int attempt = 0; error == EAGAIN && attempt < MOST_ATTEMPTS; attempt++)
        error = refresh_once(location, folder, refresh);
    if (refresh->subfolders != NULL)
        collect_subfolders(location, folder, refresh->subfolders);
    return error;
}
