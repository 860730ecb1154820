#include "hoard/send/change-group.h"

#include <string.h>

#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/open-files.h"
#include "hoard/send/divergence.h"
#include "hoard/send/removal.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"

/* A lock file that is older was left behind by a crash. */
#define LONGEST_LOCK (10 * G_TIME_SPAN_SECOND)

#define CHECK_LIFETIME (G_TIME_SPAN_SECOND / 2)

void change_groups_begin_stage(Pass *pass)
{
    for (guint i = 0; i < pass->groups->len; i++) {
        ChangeGroup *group = pass->groups->pdata[i];
        if (g_atomic_int_get(&group->is_stalling))
            g_atomic_int_set(&group->is_stalled, TRUE);
    }
}

static ChangeGroup *join(Pass *pass, ChangeGroup wanted)
{
    for (guint i = 0; i < pass->groups->len; i++) {
        ChangeGroup *group = pass->groups->pdata[i];
        if (group->repository == wanted.repository &&
            slot_equal(&group->database, &wanted.database))
            return group;
    }
    g_ptr_array_add(pass->groups, g_memdup2(&wanted, sizeof wanted));
    return pass->groups->pdata[pass->groups->len - 1];
}

static gint64 repository_of(Hoard *hoard, const Node *node)
{
    Node repository;
    if (bundle_find_repository(hoard, node->origin.parent, &repository) ||
        bundle_find_repository(hoard, node->place.parent, &repository))
        return repository.id;
    return bundle_is_repository(node) ? node->id : 0;
}

/* Git's own order: objects, their indexes, and then the names that refer to them. */
static Rank rank_in_repository(Hoard *hoard, const Node *node)
{
    g_autofree char *path = node_view_path(hoard, node);
    if (path == NULL || strstr(path, "/objects/") == NULL)
        return RANK_LAST;
    return g_str_has_suffix(path, ".idx") ? RANK_PACK_INDEX : RANK_LOOSE;
}

static void join_repository(Pass *pass, Change *change, gint64 repository)
{
    Hoard *hoard = pass->location->hoard;
    const Node *node = &change->node;
    const Slot *slot = node_is_deleted(node) ? &node->origin : &node->place;
    ChangeGroup *group = change->group = join(pass, (ChangeGroup){repository, .member = node->id});
    change->rank = rank_in_repository(hoard, node);
    group->is_waiting |= step_is_unfinished(hoard, node) ||
                         (!node_is_deleted(node) && g_str_has_suffix(slot->name, ".lock") &&
                          ABS(g_get_real_time() - node->change) < LONGEST_LOCK);
    /* Merely looking at a work tree rewrites its index. */
    group->needs_check |=
        node->id != repository && !(slot->parent == repository && bundle_is_index_name(slot->name));
}

static void join_database(Pass *pass, Change *change)
{
    Hoard *hoard = pass->location->hoard;
    const Node *node = &change->node;
    const Slot *slot = node_is_deleted(node) ? &node->origin : &node->place;
    Slot database = bundle_database_slot(slot);
    if (!S_ISREG(node->facts.mode) || !bundle_is_database(pass->location, &database))
        return;
    change->group =
        join(pass, (ChangeGroup){.database = database, .member = node->id, .needs_check = TRUE});
    /* An old log must be gone before the database is replaced, and a new one come after. */
    gboolean is_log = !slot_equal(slot, &database);
    change->rank = is_log == node_is_deleted(node) ? RANK_DATABASE : is_log ? RANK_LOG : RANK_LAST;
    change->group->replaces_database |= !is_log && node->copy == COPY_UNSENT;
    for (const char *const *suffix = bundle_database_suffixes; *suffix != NULL; suffix++) {
        Slot member = bundle_database_member(&database, *suffix);
        Node other;
        change->group->is_waiting |= node_load_at(hoard, member.parent, member.name, &other) &&
                                     open_files_are_writing(hoard, other.id);
    }
}

static void note_hindrances(Pass *pass, const Change *change)
{
    const StagedUpload *staged = upload_queue_find(pass->state->uploads, change->node.id);
    change->group->is_refused |=
        !result_is_ok(change->node.problem) && !pass->options.retries_refusals;
    /* Its check would be out of date before it could go, and may take long. */
    if (staged != NULL && staged->end_time == 0 && !change_may_pause(change)) {
        change->group->awaits_uploads = TRUE;
        change->group->member = change->node.id;
    }
}

Result change_groups_form(Pass *pass)
{
    for (guint i = 0; i < pass->changes->len; i++) {
        Change *change = &g_array_index(pass->changes, Change, i);
        /* One at a time, so that the view does not wait for thousands. */
        g_auto(Transaction) transaction = transaction_begin(pass->location->hoard);
        gint64 repository = repository_of(pass->location->hoard, &change->node);
        if (repository != 0)
            join_repository(pass, change, repository);
        else
            join_database(pass, change);
        if (change->group != NULL)
            note_hindrances(pass, change);
        RETURN_UNLESS_OK(transaction_commit(&transaction));
    }
    return RESULT_OK;
}

static Result check(Pass *pass, const ChangeGroup *group)
{
    if (group->is_waiting || group->is_refused)
        return group->is_waiting ? RESULT_WAITING : RESULT_SKIPPED;
    if (group->awaits_uploads)
        return RESULT_DEFERRED;
    RETURN_UNLESS_OK(group->needs_check ? pass_check_source(pass) : RESULT_NOTHING_TO_DO);
    return group->repository != 0 ? divergence_check_repository(pass, group->repository)
                                  : divergence_check_database(pass, &group->database);
}

static void check_one(Pass *pass, ChangeGroup *group)
{
    pass_note(pass, group->member, check(pass, group));
    group->check_time = g_get_monotonic_time();
}

void change_groups_check(Pass *pass)
{
    for (guint i = 0; i < pass->groups->len; i++)
        check_one(pass, pass->groups->pdata[i]);
}

void change_groups_check_again(Pass *pass)
{
    change_groups_begin_stage(pass);
    for (guint i = 0; i < pass->groups->len; i++) {
        ChangeGroup *group = pass->groups->pdata[i];
        if (group->repository != 0 && !g_atomic_int_get(&group->is_stalled) &&
            g_get_monotonic_time() - group->check_time > CHECK_LIFETIME)
            check_one(pass, group);
    }
}

void change_groups_remove_old_logs(Pass *pass)
{
    for (guint i = 0; i < pass->changes->len; i++) {
        const Change *change = &g_array_index(pass->changes, Change, i);
        const Node *node = &change->node;
        Slot database = bundle_database_slot(&node->origin);
        if (change->group != NULL && change->group->replaces_database && node_is_on_source(node) &&
            !slot_equal(&database, &node->origin) &&
            slot_equal(&database, &change->group->database) &&
            (node_is_deleted(node) || node->copy == COPY_UNSENT))
            remove_base(pass, node->id);
    }
}

static void note_repository(Hoard *hoard, const Node *node, GHashTable *busy)
{
    Node repository;
    if (bundle_find_repository(hoard, node->origin.parent, &repository))
        g_hash_table_add(busy, ID_KEY(repository.id));
    if (bundle_find_repository(hoard, node->place.parent, &repository))
        g_hash_table_add(busy, ID_KEY(repository.id));
}

Result change_groups_release(Location *location)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GHashTable) busy = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) marked = nodes_changed_repositories(location);
    Node node;
    DbRows *rows = nodes_changed(location);
    while (marked->len > 0 && node_next(rows, &node))
        note_repository(hoard, &node, busy);
    db_rows_finish(rows);
    for (guint i = 0; i < marked->len; i++) {
        gint64 id = g_array_index(marked, gint64, i);
        if (!g_hash_table_contains(busy, ID_KEY(id)) && node_load(hoard, id, &node)) {
            node.flags &= ~NODE_CHANGED_WITHIN;
            node_save(hoard, &node);
        }
    }
    return RESULT_OK;
}
