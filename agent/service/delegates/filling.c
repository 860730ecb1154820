#include "service/delegates/filling.h"

#include "base/path.h"
#include "hoard/index/catalog.h"
#include "service/delegates/registry.h"

#define MOST_FUTILE_ROUNDS 8

/* One tool's part of the plan. */
typedef struct {
    Delegate *delegate;
    GPtrArray *wanted; /* ToolFiles, best first */
    GHashTable *kept;  /* the keys of the chosen files */
    guint64 absent_bytes;
} Share;

typedef struct {
    Agent *agent;
    FillOptions options;
    const Progress *progress;
    FillResult *result;
    GHashTable *planned; /* path → PlanFile */
    GArray *shares;
    guint64 absent_bytes;
    guint64 done_bytes; /* of the shares before the current one */
} Filling;

/* A file that may be dropped. */
typedef struct {
    Share *share;
    ToolFile *file;
} Victim;

static void share_clear(gpointer data)
{
    Share *share = data;
    delegate_unref(share->delegate);
    g_ptr_array_unref(share->wanted);
    g_hash_table_unref(share->kept);
}

static Share *share_of(Filling *filling, const char *path)
{
    for (guint i = 0; i < filling->shares->len; i++) {
        Share *share = &g_array_index(filling->shares, Share, i);
        if (path_below(path, share->delegate->folder) != NULL)
            return share;
    }
    return NULL;
}

/* From a row that has the columns of "delegated-at". */
static ToolFile *add_row(GPtrArray *files, const Share *share, DbRows *row)
{
    ToolFile *file = tool_files_add(files, path_below(db_string(row, 0), share->delegate->folder),
                                    db_string(row, 5), db_int(row, 3));
    file->is_present = db_int(row, 4) != 0;
    return file;
}

static int share_out(Filling *filling, const PlanFile *file)
{
    Share *share = share_of(filling, file->path);
    g_hash_table_insert(filling->planned, (char *)file->path, (PlanFile *)file);
    if (share == NULL || !file->is_chosen)
        return 0;
    Hoard *hoard = filling->agent->hoard;
    hoard_begin(hoard);
    DbRows *row = db_query(hoard->db, "delegated-at", "s", file->path);
    gboolean is_listed = db_next(row);
    if (is_listed && db_string(row, 5) != NULL)
        g_hash_table_add(share->kept, g_strdup(db_string(row, 5)));
    if (is_listed && fill_asks_for(filling->options, file)) {
        const ToolFile *wanted = add_row(share->wanted, share, row);
        share->absent_bytes += wanted->is_present ? 0 : wanted->size;
        filling->absent_bytes += wanted->is_present ? 0 : wanted->size;
    }
    db_rows_finish(row);
    return hoard_commit(hoard, 0);
}

static PlanFile *planned_file(Filling *filling, const Share *share, const ToolFile *file)
{
    g_autofree char *path = path_join(share->delegate->folder, file->path);
    return g_hash_table_lookup(filling->planned, path);
}

/* Locked. Takes the file in `row` as a victim, unless a chosen one has the same content. */
static void add_victim(Filling *filling, DbRows *row, GPtrArray *files, GArray *victims)
{
    Share *share = share_of(filling, db_string(row, 0));
    const char *key = db_string(row, 5);
    if (share == NULL || delegate_has_problem(share->delegate) ||
        (key != NULL && g_hash_table_contains(share->kept, key)))
        return;
    Victim victim = {share, add_row(files, share, row)};
    g_array_append_val(victims, victim);
}

/* Locked. Worst first: files that the plan does not know, then those that it passed over. */
static GArray *list_victims(Filling *filling, const Plan *plan, GPtrArray *files)
{
    Db *db = filling->agent->hoard->db;
    GArray *victims = g_array_new(FALSE, FALSE, sizeof(Victim));
    g_autoptr(DbRows) present = db_query(db, "delegated-present", "");
    while (db_next(present)) {
        if (!g_hash_table_contains(filling->planned, db_string(present, 0)))
            add_victim(filling, present, files, victims);
    }
    for (guint i = plan->files->len; i-- > 0;) {
        const PlanFile *file = plan->files->pdata[i];
        if (!index_catalog_is_delegated(file->key) || !file->is_hoarded || file->is_chosen)
            continue;
        g_autoptr(DbRows) row = db_query(db, "delegated-at", "s", file->path);
        if (db_next(row))
            add_victim(filling, row, files, victims);
    }
    return victims;
}

static void pretend(GPtrArray *files, gboolean is_present)
{
    for (guint i = 0; i < files->len; i++)
        ((ToolFile *)files->pdata[i])->is_present = is_present;
}

static int drop(Filling *filling, Share *share, GPtrArray *files, gint64 *excess)
{
    int error = 0;
    ToolCall call = {.cancellable = progress_cancellable(filling->progress)};
    if (filling->options.is_dry_run)
        pretend(files, FALSE);
    else
        error = delegate_transfer(share->delegate, share->delegate->tool->drop, call, files);
    for (guint i = 0; i < files->len; i++) {
        const ToolFile *file = files->pdata[i];
        PlanFile *planned = planned_file(filling, share, file);
        if (file->is_present) {
            g_autofree char *path = path_join(share->delegate->folder, file->path);
            fill_note_failure(filling->result->refusals, path, file->problem);
            continue;
        }
        if (planned != NULL)
            planned->is_hoarded = FALSE;
        *excess -= (gint64)file->size;
        filling->result->evicted_files++;
        filling->result->evicted_bytes += file->size;
    }
    return error;
}

static int drop_some(Filling *filling, const Victim *victims, guint count, gint64 *excess)
{
    int error = 0;
    for (guint i = 0; error == 0 && i < filling->shares->len; i++) {
        Share *share = &g_array_index(filling->shares, Share, i);
        g_autoptr(GPtrArray) files = g_ptr_array_new();
        for (guint j = 0; j < count; j++) {
            if (victims[j].share == share)
                g_ptr_array_add(files, victims[j].file);
        }
        if (files->len > 0 && !delegate_has_problem(share->delegate))
            error = drop(filling, share, files, excess);
    }
    return error;
}

/* A tool may refuse, so this asks in rounds, and gives up after a few that free nothing. */
static int make_room(Filling *filling, const Plan *plan)
{
    Hoard *hoard = filling->agent->hoard;
    const FillResult *so_far = filling->result;
    guint64 needed = delegates_present_bytes(filling->agent) + filling->absent_bytes;
    if (filling->options.is_dry_run)
        needed += so_far->fetched_bytes - so_far->evicted_bytes;
    g_autoptr(GPtrArray) files = tool_files_new();
    hoard_begin(hoard);
    gint64 excess =
        (gint64)(hoard_used_bytes(hoard) + needed - fill_budget(hoard, filling->options));
    g_autoptr(GArray) victims = excess > 0 ? list_victims(filling, plan, files) : NULL;
    int error = hoard_commit(hoard, 0);

    for (guint next = 0, futile = 0;
         error == 0 && excess > 0 && next < victims->len && futile < MOST_FUTILE_ROUNDS;) {
        const Victim *round = &g_array_index(victims, Victim, next);
        guint count = 0;
        for (gint64 left = excess; left > 0 && next < victims->len; next++)
            left -= (gint64)round[count++].file->size;
        gint64 before = excess;
        error = drop_some(filling, round, count, &excess);
        futile += excess == before;
    }
    return error;
}

static void on_bytes(guint64 fetched, gpointer data)
{
    const Filling *filling = data;
    progress_report(filling->progress, "fetching",
                    MIN(filling->done_bytes + fetched, filling->absent_bytes),
                    filling->absent_bytes);
}

static int get(Filling *filling, Share *share)
{
    g_autoptr(GPtrArray) absent = g_ptr_array_new();
    for (guint i = 0; i < share->wanted->len; i++) {
        if (!((ToolFile *)share->wanted->pdata[i])->is_present)
            g_ptr_array_add(absent, share->wanted->pdata[i]);
    }
    /* A full fill also names the files that are here, so that the tool can bring them up to date.
     */
    if ((filling->options.pins_only ? absent : share->wanted)->len == 0)
        return 0;
    int error = 0;
    ToolCall call = {.cancellable = progress_cancellable(filling->progress),
                     .on_bytes = on_bytes,
                     .user_data = filling};
    on_bytes(0, filling);
    if (filling->options.is_dry_run)
        pretend(absent, TRUE);
    else
        error = delegate_transfer(share->delegate, share->delegate->tool->get, call, share->wanted);
    filling->done_bytes += share->absent_bytes;

    for (guint i = 0; i < absent->len; i++) {
        const ToolFile *file = absent->pdata[i];
        filling->result->fetched_files += file->is_present;
        filling->result->fetched_bytes += file->is_present ? file->size : 0;
    }
    for (guint i = 0; i < share->wanted->len; i++) {
        const ToolFile *file = share->wanted->pdata[i];
        PlanFile *planned = planned_file(filling, share, file);
        planned->is_hoarded = file->is_present;
        if (!file->is_present)
            fill_note_failure(filling->result->failures, planned->path, file->problem);
    }
    return error;
}

int delegates_fill(Agent *agent, Plan *plan, FillOptions options, const Progress *progress,
                   FillResult *result)
{
    if (!delegates_are_usable(agent))
        return 0;
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    g_autoptr(GHashTable) planned = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) shares = g_array_new(FALSE, FALSE, sizeof(Share));
    g_array_set_clear_func(shares, share_clear);
    for (guint i = 0; i < delegates->len; i++) {
        Share share = {delegate_ref(delegates->pdata[i]), tool_files_new(),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
        g_array_append_val(shares, share);
    }

    Filling filling = {agent, options, progress, result, planned, shares};
    int error = 0;
    for (guint i = 0; error == 0 && i < plan->files->len; i++) {
        if (index_catalog_is_delegated(((PlanFile *)plan->files->pdata[i])->key))
            error = share_out(&filling, plan->files->pdata[i]);
    }
    if (error == 0 && options.lets_tools_drop)
        error = make_room(&filling, plan);
    for (guint i = 0; error == 0 && i < shares->len; i++)
        error = get(&filling, &g_array_index(shares, Share, i));
    return error;
}
