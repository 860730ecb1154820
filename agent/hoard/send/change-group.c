#include "hoard/send/change-group.h"

#include <string.h>

#include "hoard/local/bundle.h"
#include "hoard/local/open-file.h"
#include "hoard/send/divergence.h"
#include "hoard/send/step.h"

/* A lock file that is older was left behind by a crash. */
#define LONGEST_LOCK (10 * G_TIME_SPAN_SECOND)

#define CHECK_LIFETIME (G_TIME_SPAN_SECOND / 2)

struct ChangeGroup {
    gint64 repository; /* or 0, for a database */
    Slot database;
    gint64 member; /* any one, to blame */
    gboolean is_waiting;
    gboolean is_refused;
    gboolean awaits_uploads;
    gboolean needs_check;
    gboolean replaces_database;
    gint64 check_time;
    int is_stalled;  /* atomic */
    int is_stalling; /* atomic */
};

gboolean change_group_is_checked(const ChangeGroup *convoy)
{
    return convoy->needs_check;
}

void change_group_stall(ChangeGroup *convoy, gboolean after_this_stage)
{
    g_atomic_int_set(after_this_stage ? &convoy->is_stalling : &convoy->is_stalled, TRUE);
}

void change_groups_begin_stage(Pass *pass)
{
    for (guint i = 0; i < pass->convoys->len; i++) {
        ChangeGroup *convoy = pass->convoys->pdata[i];
        if (g_atomic_int_get(&convoy->is_stalling))
            change_group_stall(convoy, FALSE);
    }
}

gboolean change_group_is_stalled(ChangeGroup *convoy)
{
    return g_atomic_int_get(&convoy->is_stalled);
}

static ChangeGroup *join(Pass *pass, ChangeGroup wanted)
{
    for (guint i = 0; i < pass->convoys->len; i++) {
        ChangeGroup *convoy = pass->convoys->pdata[i];
        if (convoy->repository == wanted.repository &&
            slot_equal(&convoy->database, &wanted.database))
            return convoy;
    }
    g_ptr_array_add(pass->convoys, g_memdup2(&wanted, sizeof wanted));
    return pass->convoys->pdata[pass->convoys->len - 1];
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
    ChangeGroup *convoy = change->convoy =
        join(pass, (ChangeGroup){repository, .member = node->id});
    change->rank = rank_in_repository(hoard, node);
    convoy->is_waiting |= step_is_unfinished(hoard, node) ||
                          (!node_is_deleted(node) && g_str_has_suffix(slot->name, ".lock") &&
                           ABS(g_get_real_time() - node->change) < LONGEST_LOCK);
    /* Merely looking at a work tree rewrites its index. */
    convoy->needs_check |=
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
    change->convoy =
        join(pass, (ChangeGroup){.database = database, .member = node->id, .needs_check = TRUE});
    /* An old log must be gone before the database is replaced, and a new one come after. */
    gboolean is_log = !slot_equal(slot, &database);
    change->rank = is_log == node_is_deleted(node) ? RANK_DATABASE : is_log ? RANK_LOG : RANK_LAST;
    change->convoy->replaces_database |= !is_log && node->copy == COPY_UNSENT;
    for (const char *const *suffix = bundle_database_suffixes; *suffix != NULL; suffix++) {
        Slot member = bundle_database_member(&database, *suffix);
        Node other;
        change->convoy->is_waiting |= node_load_at(hoard, member.parent, member.name, &other) &&
                                      open_files_are_writing(hoard, other.id);
    }
}

/* Locked. */
static void note_hindrances(Pass *pass, const Change *change)
{
    const StagedUpload *cargo = upload_queue_find(pass->location->upload_queue, change->node.id);
    change->convoy->is_refused |= change->node.problem != 0 && !pass->options.retries_refusals;
    /* Its check would be out of date before it could go, and may take long. */
    if (cargo != NULL && cargo->arrival == 0 && !change_may_pause(change)) {
        change->convoy->awaits_uploads = TRUE;
        change->convoy->member = change->node.id;
    }
}

void change_groups_form(Pass *pass)
{
    for (guint i = 0; i < pass->changes->len; i++) {
        Change *change = &g_array_index(pass->changes, Change, i);
        /* One at a time, so that the view does not wait for thousands. */
        hoard_begin(pass->location->hoard);
        gint64 repository = repository_of(pass->location->hoard, &change->node);
        if (repository != 0)
            join_repository(pass, change, repository);
        else
            join_database(pass, change);
        if (change->convoy != NULL)
            note_hindrances(pass, change);
        hoard_commit(pass->location->hoard, 0);
    }
}

static int check(Pass *pass, const ChangeGroup *convoy)
{
    if (convoy->is_waiting || convoy->is_refused)
        return convoy->is_waiting ? STEP_WAIT : STEP_SKIP;
    if (convoy->awaits_uploads)
        return STEP_PUT_OFF;
    int result = convoy->needs_check ? pass_check_source(pass) : STEP_NOTHING;
    if (result != 0)
        return result;
    return convoy->repository != 0 ? divergence_check_repository(pass, convoy->repository)
                                   : divergence_check_database(pass, &convoy->database);
}

static void check_one(Pass *pass, ChangeGroup *convoy)
{
    pass_note(pass, convoy->member, check(pass, convoy));
    convoy->check_time = g_get_monotonic_time();
}

void change_groups_check(Pass *pass)
{
    for (guint i = 0; i < pass->convoys->len; i++)
        check_one(pass, pass->convoys->pdata[i]);
}

void change_groups_check_again(Pass *pass)
{
    change_groups_begin_stage(pass);
    for (guint i = 0; i < pass->convoys->len; i++) {
        ChangeGroup *convoy = pass->convoys->pdata[i];
        if (convoy->repository != 0 && !change_group_is_stalled(convoy) &&
            g_get_monotonic_time() - convoy->check_time > CHECK_LIFETIME)
            check_one(pass, convoy);
    }
}

void change_groups_remove_old_logs(Pass *pass)
{
    for (guint i = 0; i < pass->changes->len; i++) {
        const Change *change = &g_array_index(pass->changes, Change, i);
        const Node *node = &change->node;
        Slot database = bundle_database_slot(&node->origin);
        if (change->convoy != NULL && change->convoy->replaces_database &&
            node_is_on_source(node) && !slot_equal(&database, &node->origin) &&
            slot_equal(&database, &change->convoy->database) &&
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

void change_groups_release(Location *location)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GHashTable) busy = g_hash_table_new(NULL, NULL);
    Node node;
    hoard_begin(hoard);
    g_autoptr(GArray) marked =
        hoard_collect_ids(db_query(hoard->db, "changed-repositories", "i", location->id));
    DbRows *rows = db_query(hoard->db, "changes", "i", location->id);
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
    hoard_commit(hoard, 0);
}
