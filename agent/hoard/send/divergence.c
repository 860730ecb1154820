#include "hoard/send/divergence.h"

#include <errno.h>

#include "base/path.h"
#include "hoard/local/bundle.h"
#include "hoard/local/conflicts.h"
#include "hoard/local/journal.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/fetch.h"
#include "hoard/send/step.h"

/* A branch keeps its size as it moves, so small files are always read. */
#define REPOSITORY_TRUSTED_SIZE 256

/* A file that cannot be read whole just now holds up its own bundle, and no other change. */
static int wait_if_changing(int error)
{
    return error == EAGAIN ? STEP_WAIT : error;
}

static int look_at(Location *location, const Slot *slot, gint64 trusted_size, Sighting *sighting,
                   gboolean *has_changed)
{
    Hoard *hoard = location->hoard;
    Node seen;
    Node mine;
    Digest digest;
    hoard_begin(hoard);
    Expected expected = {node_load_from(hoard, slot, &seen) ? &seen : NULL, NULL, &digest,
                         trusted_size};
    gboolean has_mine = node_load_at(hoard, slot->parent, slot->name, &mine);
    g_autofree char *path = slot_source_path(hoard, slot);
    int error = hoard_commit(hoard, 0);
    *sighting = (Sighting){0};
    if (error != 0 || path == NULL)
        return error;
    Finding finding = FOUND_NOTHING;
    error = step_find(location, path, expected, sighting, &finding);
    if (error == 0 && finding == FOUND_UNSEEN && has_mine && mine.copy == COPY_UNSENT &&
        mine.facts.size == sighting->facts.size &&
        step_digest_mine(location, &mine, NULL, &digest) == 0) {
        expected.mine = &mine;
        error = step_find(location, path, expected, sighting, &finding);
    }
    gboolean is_folder_of_both =
        has_mine && S_ISDIR(mine.facts.mode) && S_ISDIR(sighting->facts.mode);
    *has_changed |= finding == FOUND_UNSEEN ? !is_folder_of_both
                                            : finding == FOUND_NOTHING && expected.seen != NULL &&
                                                  !node_is_deleted(&seen);
    return wait_if_changing(error);
}

/* Objects are named by their content, so two sides' objects cannot disagree. */
static gboolean is_telling(const char *name)
{
    return !g_str_equal(name, "objects") && !bundle_is_index_name(name) &&
           !g_str_has_suffix(name, ".lock") && !name_is_temporary(name);
}

static gboolean is_plainly_seen(const Node *node, const SourceEntry *entry)
{
    return node != NULL && S_ISREG(entry->facts.mode) &&
           entry->facts.size > REPOSITORY_TRUSTED_SIZE &&
           facts_same_version(&entry->facts, &node->base) && !(node->flags & NODE_RECHECK);
}

static int compare_folder(Location *location, const Node *folder, gboolean *has_changed)
{
    Hoard *hoard = location->hoard;
    hoard_begin(hoard);
    g_autofree char *path = node_source_path(hoard, folder);
    g_autoptr(GArray) nodes = node_collect(db_query(hoard->db, "source-children", "i", folder->id));
    int error = hoard_commit(hoard, path != NULL ? 0 : EAGAIN);
    g_autoptr(GPtrArray) entries = NULL;
    if (error != 0 || !(folder->flags & NODE_LISTED) ||
        (error = source_list(location->source, path, NULL, &entries)) != 0)
        return error == ENOENT ? EAGAIN : error;

    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < nodes->len; i++)
        g_hash_table_insert(known, g_array_index(nodes, Node, i).origin.name,
                            &g_array_index(nodes, Node, i));
    for (guint i = 0; error == 0 && !*has_changed && i < entries->len; i++) {
        const SourceEntry *entry = entries->pdata[i];
        const Node *node = g_hash_table_lookup(known, entry->name);
        Slot slot = slot_make(folder->id, entry->name);
        g_hash_table_remove(known, entry->name);
        if (!is_telling(entry->name) || is_plainly_seen(node, entry))
            continue;
        if (node != NULL && S_ISDIR(node->base.mode) && S_ISDIR(entry->facts.mode))
            error = compare_folder(location, node, has_changed);
        else
            error = look_at(location, &slot, REPOSITORY_TRUSTED_SIZE, &(Sighting){0}, has_changed);
    }
    g_autoptr(GList) gone = g_hash_table_get_values(known);
    for (const GList *item = gone; item != NULL; item = item->next) {
        const Node *node = item->data;
        *has_changed |= is_telling(node->origin.name) && !node_is_deleted(node);
    }
    return error;
}

/* My copy must be whole without theirs, as far as the source still has the parts. */
static int complete(Location *location, gint64 id)
{
    Hoard *hoard = location->hoard;
    hoard_begin(hoard);
    g_autoptr(GArray) files = hoard_collect_ids(db_query(hoard->db, "absent-files-below", "i", id));
    int error = hoard_commit(hoard, 0);
    for (guint i = 0; (error == 0 || error == ENOENT) && i < files->len; i++)
        error = fetch_file(location, g_array_index(files, gint64, i), FETCH_ANYWAY, NULL);
    return error == ENOENT ? 0 : wait_if_changing(error);
}

/* Their index goes with the old commit, so mine must take its place. Theirs is kept beside it. */
static int move_their_index(Location *location, gint64 repository)
{
    Hoard *hoard = location->hoard;
    Slot slot = slot_make(repository, "index");
    Sighting theirs;
    gboolean has_changed = FALSE;
    int error = look_at(location, &slot, STEP_TRUSTED_SIZE, &theirs, &has_changed);
    if (error != 0 || !has_changed || theirs.facts.mode == 0)
        return error;
    Node mine;
    hoard_begin(hoard);
    gboolean is_replaced =
        node_load_at(hoard, repository, slot.name, &mine) && mine.copy == COPY_UNSENT;
    Slot aside = bundle_name_replaced_index(repository);
    g_autofree char *from = slot_source_path(hoard, &slot);
    g_autofree char *to = slot_source_path(hoard, &aside);
    if ((error = hoard_commit(hoard, 0)) != 0 || !is_replaced || from == NULL)
        return error;
    return source_move(location->source, from, to, &(Sighting){0});
}

int divergence_check_repository(Pass *pass, gint64 repository)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    gboolean is_there = node_load(hoard, repository, &node) && node_is_on_source(&node);
    int error = hoard_commit(hoard, is_there ? 0 : STEP_NOTHING);
    gboolean has_changed = FALSE;
    if (error != 0 || (error = step_settle_absence(pass, repository)) != 0 ||
        (error = compare_folder(location, &node, &has_changed)) != 0)
        return error;
    if (!has_changed)
        return (error = move_their_index(location, repository)) != 0 ? error : STEP_NOTHING;
    if ((error = complete(location, repository)) != 0)
        return error;

    /* It now counts as new, and gives way like any new repository whose name is taken. */
    hoard_begin(hoard);
    vanish(location, repository, VANISH_KEEP_ALL);
    location_note_sent(location, node.origin.parent);
    error = hoard_commit(hoard, EAGAIN);
    if (!slot_equal(&node.origin, &node.place))
        pass_note_surprise(pass, &node.origin);
    return error;
}

/* Locked. */
static void set_database_apart(Pass *pass, const Slot *database)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Slot copy = conflicts_name_copy(hoard, database, FALSE);
    for (const char *const *suffix = bundle_database_suffixes; *suffix != NULL; suffix++) {
        Slot member = bundle_database_member(database, *suffix);
        Slot member_copy = bundle_database_member(&copy, *suffix);
        Node node;
        if (node_load_from(hoard, &member, &node))
            vanish(location, node.id, VANISH_KEEP_ALL);
        if (member_copy.parent != 0 && node_load_at(hoard, member.parent, member.name, &node))
            conflicts_displace(location, &node, &member_copy, **suffix == '\0');
        pass_note_surprise(pass, &member);
    }
    location_note_sent(location, database->parent);
}

int divergence_check_database(Pass *pass, const Slot *database)
{
    Location *location = pass->location;
    gboolean has_changed = FALSE;
    int error = 0;
    /* A file that is gone from the source, or empty, holds nothing of theirs; nor does "-shm". */
    for (const char *const *suffix = bundle_database_suffixes;
         error == 0 && !g_str_equal(*suffix, "-shm"); suffix++) {
        Slot member = bundle_database_member(database, *suffix);
        Sighting theirs;
        gboolean differs = FALSE;
        error = look_at(location, &member, STEP_TRUSTED_SIZE, &theirs, &differs);
        has_changed |= differs && theirs.facts.size > 0;
    }
    if (error != 0 || !has_changed)
        return error != 0 ? error : STEP_NOTHING;
    hoard_begin(location->hoard);
    set_database_apart(pass, database);
    return hoard_commit(location->hoard, EAGAIN);
}
