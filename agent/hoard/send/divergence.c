#include "hoard/send/divergence.h"

#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/conflict-copy.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/fetch.h"
#include "hoard/send/compare.h"
#include "hoard/send/step.h"
#include "source/calls/changes.h"
#include "source/common/names.h"

/* A branch keeps its size as it moves, so small files are always read. */
#define REPOSITORY_TRUSTED_SIZE 256

/* A file that cannot be read whole just now holds up its own bundle, and no other change. */
static Result wait_if_changing(Result result)
{
    return result.outcome == OUTCOME_CHANGED ? RESULT_WAITING : result;
}

static Result look_at(Remote *remote, const Slot *slot, gint64 trusted_size, Sighting *sighting,
                      gboolean *has_changed)
{
    Hoard *hoard = remote->location->hoard;
    Node seen;
    Node mine;
    Digest digest;
    *sighting = (Sighting){0};
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Expected expected = {node_load_from(hoard, slot, &seen) ? &seen : NULL, NULL, &digest,
                         trusted_size};
    gboolean has_mine = node_load_at(hoard, slot->parent, slot->name, &mine);
    g_autofree char *path = slot_source_path(hoard, slot);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    if (path == NULL)
        return RESULT_OK;
    Finding finding = FOUND_NOTHING;
    RETURN_UNLESS_OK(wait_if_changing(compare_source(remote, path, expected, sighting, &finding)));
    if (finding == FOUND_UNSEEN && has_mine && mine.copy == COPY_UNSENT &&
        mine.facts.size == sighting->facts.size &&
        result_is_ok(compare_digest_mine(remote->location, &mine, NULL, &digest))) {
        expected.mine = &mine;
        RETURN_UNLESS_OK(
            wait_if_changing(compare_source(remote, path, expected, sighting, &finding)));
    }
    gboolean is_folder_of_both =
        has_mine && S_ISDIR(mine.facts.mode) && S_ISDIR(sighting->facts.mode);
    *has_changed |= finding == FOUND_UNSEEN ? !is_folder_of_both
                                            : finding == FOUND_NOTHING && expected.seen != NULL &&
                                                  !node_is_deleted(&seen);
    return RESULT_OK;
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

static Result compare_folder(Remote *remote, const Node *folder, gboolean *has_changed)
{
    Hoard *hoard = remote->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autofree char *path = node_source_path(hoard, folder);
    g_autoptr(GArray) nodes = node_collect(nodes_source_children(hoard, folder->id));
    RETURN_UNLESS_OK(transaction_end(&transaction, path != NULL ? RESULT_OK : RESULT_CHANGED));
    if (!(folder->flags & NODE_LISTED))
        return RESULT_OK;
    g_autoptr(GPtrArray) entries = NULL;
    Result result = source_list(remote->source, path, NULL, &entries);
    RETURN_UNLESS_OK(result.outcome == OUTCOME_ABSENT ? RESULT_CHANGED : result);

    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < nodes->len; i++)
        g_hash_table_insert(known, g_array_index(nodes, Node, i).origin.name,
                            &g_array_index(nodes, Node, i));
    for (guint i = 0; !*has_changed && i < entries->len; i++) {
        const SourceEntry *entry = entries->pdata[i];
        const Node *node = g_hash_table_lookup(known, entry->name);
        Slot slot = slot_make(folder->id, entry->name);
        g_hash_table_remove(known, entry->name);
        if (!is_telling(entry->name) || is_plainly_seen(node, entry))
            continue;
        gboolean is_folder = node != NULL && S_ISDIR(node->base.mode) && S_ISDIR(entry->facts.mode);
        RETURN_UNLESS_OK(is_folder ? compare_folder(remote, node, has_changed)
                                   : look_at(remote, &slot, REPOSITORY_TRUSTED_SIZE, &(Sighting){0},
                                             has_changed));
    }
    g_autoptr(GList) gone = g_hash_table_get_values(known);
    for (const GList *item = gone; item != NULL; item = item->next) {
        const Node *node = item->data;
        *has_changed |= is_telling(node->origin.name) && !node_is_deleted(node);
    }
    return RESULT_OK;
}

/* My copy must be whole without theirs, as far as the source still has the parts. */
static Result complete(Remote *remote, gint64 id)
{
    Hoard *hoard = remote->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) files = nodes_unhoarded_files_below(hoard, id);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    for (guint i = 0; i < files->len; i++) {
        Result result = fetch_file(remote, g_array_index(files, gint64, i), FETCH_ANYWAY, NULL);
        if (result.outcome != OUTCOME_ABSENT)
            RETURN_UNLESS_OK(wait_if_changing(result));
    }
    return RESULT_OK;
}

/* Their index goes with the old commit, so mine must take its place. Theirs is kept beside it. */
static Result move_their_index(Remote *remote, gint64 repository)
{
    Hoard *hoard = remote->location->hoard;
    Slot slot = slot_make(repository, "index");
    Sighting theirs;
    gboolean has_changed = FALSE;
    RETURN_UNLESS_OK(look_at(remote, &slot, COMPARE_TRUSTED_SIZE, &theirs, &has_changed));
    if (!has_changed || theirs.facts.mode == 0)
        return RESULT_OK;
    Node mine;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_replaced =
        node_load_at(hoard, repository, slot.name, &mine) && mine.copy == COPY_UNSENT;
    Slot aside = bundle_name_replaced_index(repository);
    g_autofree char *from = slot_source_path(hoard, &slot);
    g_autofree char *to = slot_source_path(hoard, &aside);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    return is_replaced && from != NULL ? source_move(remote->source, from, to, &(Sighting){0})
                                       : RESULT_OK;
}

Result divergence_check_repository(Pass *pass, gint64 repository)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_there = node_load(hoard, repository, &node) && node_is_on_source(&node);
    RETURN_UNLESS_OK(transaction_end(&transaction, is_there ? RESULT_OK : RESULT_NOTHING_TO_DO));
    gboolean has_changed = FALSE;
    RETURN_UNLESS_OK(step_settle_absence(pass, repository));
    RETURN_UNLESS_OK(compare_folder(pass->remote, &node, &has_changed));
    if (!has_changed) {
        RETURN_UNLESS_OK(move_their_index(pass->remote, repository));
        return RESULT_NOTHING_TO_DO;
    }
    RETURN_UNLESS_OK(complete(pass->remote, repository));

    /* It now counts as new, and gives way like any new repository whose name is taken. */
    transaction = transaction_begin(hoard);
    send_marks_add(location->send_marks, node.origin.parent);
    RETURN_UNLESS_OK(transaction_end(&transaction, vanish(location, repository, VANISH_KEEP_ALL)));
    if (node_is_moved(&node))
        pass_note_surprise(pass, &node.origin);
    return RESULT_CHANGED;
}

/* Locked. */
static Result set_database_apart(Pass *pass, const Slot *database)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Slot copy = conflict_copy_name(hoard, database, FALSE);
    for (const char *const *suffix = bundle_database_suffixes; *suffix != NULL; suffix++) {
        Slot member = bundle_database_member(database, *suffix);
        Slot member_copy = bundle_database_member(&copy, *suffix);
        Node node;
        if (node_load_from(hoard, &member, &node))
            RETURN_UNLESS_OK(vanish(location, node.id, VANISH_KEEP_ALL));
        if (member_copy.parent != 0 && node_load_at(hoard, member.parent, member.name, &node))
            conflict_copy_move(location, &node, &member_copy, **suffix == '\0');
        pass_note_surprise(pass, &member);
    }
    send_marks_add(location->send_marks, database->parent);
    return RESULT_CHANGED;
}

Result divergence_check_database(Pass *pass, const Slot *database)
{
    gboolean has_changed = FALSE;
    /* A file that is gone from the source, or empty, holds nothing of theirs; nor does "-shm". */
    for (const char *const *suffix = bundle_database_suffixes; !g_str_equal(*suffix, "-shm");
         suffix++) {
        Slot member = bundle_database_member(database, *suffix);
        Sighting theirs;
        gboolean differs = FALSE;
        RETURN_UNLESS_OK(look_at(pass->remote, &member, COMPARE_TRUSTED_SIZE, &theirs, &differs));
        has_changed |= differs && theirs.facts.size > 0;
    }
    if (!has_changed)
        return RESULT_NOTHING_TO_DO;
    return IN_TRANSACTION(pass->location->hoard, set_database_apart(pass, database));
}
