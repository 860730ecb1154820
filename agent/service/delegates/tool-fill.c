#include "service/delegates/tool-fill.h"

#include "base/path.h"
#include "hoard/index/catalog.h"
#include "service/core/errors.h"

#define MOST_FUTILE_ROUNDS 8

/* One tool's part of the plan. */
typedef struct {
    Delegate *delegate;
    GPtrArray *wanted; /* ToolFiles, best first */
    GHashTable *kept;  /* the keys of the chosen files */
    guint64 absent_bytes;
} ToolPart;

typedef struct {
    Delegates *delegates;
    Hoard *hoard;
    FillOptions options;
    const Progress *progress;
    FillResult *result;
    GHashTable *planned; /* path → PlanFile */
    GArray *parts;
    guint64 absent_bytes;
    guint64 done_bytes; /* of the parts before the current one */
} Filling;

/* A file that may be dropped. */
typedef struct {
    ToolPart *part;
    ToolFile *file;
} Victim;

typedef struct {
    Filling *filling;
    GPtrArray *files; /* owns the victims' */
    GArray *victims;
} VictimList;

static void part_clear(gpointer data)
{
    ToolPart *part = data;
    delegate_unref(part->delegate);
    g_ptr_array_unref(part->wanted);
    g_hash_table_unref(part->kept);
}

static ToolPart *part_of(Filling *filling, const char *path)
{
    for (guint i = 0; i < filling->parts->len; i++) {
        ToolPart *part = &g_array_index(filling->parts, ToolPart, i);
        if (path_below(path, part->delegate->folder) != NULL)
            return part;
    }
    return NULL;
}

static ToolFile *add_file(GPtrArray *files, const ToolPart *part, const DelegatedFile *listed)
{
    ToolFile *file = tool_files_add(files, path_below(listed->path, part->delegate->folder),
                                    listed->key, listed->size);
    file->is_present = listed->is_present;
    return file;
}

static void add_chosen(const DelegatedFile *listed, gpointer data)
{
    Filling *filling = data;
    ToolPart *part = part_of(filling, listed->path);
    if (listed->key != NULL)
        g_hash_table_add(part->kept, g_strdup(listed->key));
    if (!fill_asks_for(filling->options, g_hash_table_lookup(filling->planned, listed->path)))
        return;
    const ToolFile *wanted = add_file(part->wanted, part, listed);
    part->absent_bytes += wanted->is_present ? 0 : wanted->size;
    filling->absent_bytes += wanted->is_present ? 0 : wanted->size;
}

static gboolean assign(Filling *filling, const PlanFile *file, GError **error)
{
    g_hash_table_insert(filling->planned, (char *)file->path, (PlanFile *)file);
    if (part_of(filling, file->path) == NULL || !file->is_chosen)
        return TRUE;
    g_auto(Transaction) transaction = transaction_begin(filling->hoard);
    delegated_files_find(filling->hoard, file->path, add_chosen, filling);
    return commit_read(&transaction, error);
}

static PlanFile *planned_file(Filling *filling, const ToolPart *part, const ToolFile *file)
{
    g_autofree char *path = path_join(part->delegate->folder, file->path);
    return g_hash_table_lookup(filling->planned, path);
}

/* Unless a chosen file has the same content. */
static void add_victim(const DelegatedFile *listed, gpointer data)
{
    VictimList *list = data;
    ToolPart *part = part_of(list->filling, listed->path);
    if (part == NULL || delegate_has_problem(part->delegate) ||
        (listed->key != NULL && g_hash_table_contains(part->kept, listed->key)))
        return;
    Victim victim = {part, add_file(list->files, part, listed)};
    g_array_append_val(list->victims, victim);
}

static void add_victim_if_unplanned(const DelegatedFile *listed, gpointer list)
{
    if (!g_hash_table_contains(((VictimList *)list)->filling->planned, listed->path))
        add_victim(listed, list);
}

/* Locked. Worst first: files that the plan does not know, then those that it passed over. */
static GArray *list_victims(Filling *filling, const Plan *plan, GPtrArray *files)
{
    VictimList list = {filling, files, g_array_new(FALSE, FALSE, sizeof(Victim))};
    delegated_files_each_present(filling->hoard, add_victim_if_unplanned, &list);
    for (guint i = plan->files->len; i-- > 0;) {
        const PlanFile *file = plan->files->pdata[i];
        if (index_catalog_is_delegated(file->key) && file->is_hoarded && !file->is_chosen)
            delegated_files_find(filling->hoard, file->path, add_victim, &list);
    }
    return list.victims;
}

static void simulate(GPtrArray *files, gboolean is_present)
{
    for (guint i = 0; i < files->len; i++)
        ((ToolFile *)files->pdata[i])->is_present = is_present;
}

static gboolean drop(Filling *filling, ToolPart *part, GPtrArray *files, gint64 *excess,
                     GError **error)
{
    gboolean is_ok = TRUE;
    ToolCall call = {.cancellable = progress_cancellable(filling->progress)};
    if (filling->options.is_dry_run)
        simulate(files, FALSE);
    else
        is_ok = delegate_transfer(part->delegate, part->delegate->tool->drop, call, files, error);
    for (guint i = 0; i < files->len; i++) {
        const ToolFile *file = files->pdata[i];
        PlanFile *planned = planned_file(filling, part, file);
        if (file->is_present) {
            g_autofree char *path = path_join(part->delegate->folder, file->path);
            fill_note_failure(filling->result->refusals, path, file->problem);
            continue;
        }
        if (planned != NULL)
            planned->is_hoarded = FALSE;
        *excess -= (gint64)file->size;
        filling->result->evicted_files++;
        filling->result->evicted_bytes += file->size;
    }
    return is_ok;
}

static gboolean drop_some(Filling *filling, const Victim *victims, guint count, gint64 *excess,
                          GError **error)
{
    gboolean is_ok = TRUE;
    for (guint i = 0; is_ok && i < filling->parts->len; i++) {
        ToolPart *part = &g_array_index(filling->parts, ToolPart, i);
        g_autoptr(GPtrArray) files = g_ptr_array_new();
        for (guint j = 0; j < count; j++) {
            if (victims[j].part == part)
                g_ptr_array_add(files, victims[j].file);
        }
        if (files->len > 0 && !delegate_has_problem(part->delegate))
            is_ok = drop(filling, part, files, excess, error);
    }
    return is_ok;
}

/* A tool may refuse, so this asks in rounds, and gives up after a few that free nothing. */
static gboolean make_room(Filling *filling, const Plan *plan, GError **error)
{
    Hoard *hoard = filling->hoard;
    const FillResult *so_far = filling->result;
    guint64 needed = delegates_present_bytes(filling->delegates) + filling->absent_bytes;
    if (filling->options.is_dry_run)
        needed += so_far->fetched_bytes - so_far->evicted_bytes;
    g_autoptr(GPtrArray) files = tool_files_new();
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gint64 excess =
        (gint64)(hoard_used_bytes(hoard) + needed - fill_budget(hoard, filling->options));
    g_autoptr(GArray) victims = excess > 0 ? list_victims(filling, plan, files) : NULL;
    gboolean is_ok = commit_read(&transaction, error);

    for (guint next = 0, futile = 0;
         is_ok && excess > 0 && next < victims->len && futile < MOST_FUTILE_ROUNDS;) {
        const Victim *round = &g_array_index(victims, Victim, next);
        guint count = 0;
        for (gint64 left = excess; left > 0 && next < victims->len; next++)
            left -= (gint64)round[count++].file->size;
        gint64 before = excess;
        is_ok = drop_some(filling, round, count, &excess, error);
        futile += excess == before;
    }
    return is_ok;
}

static void on_bytes(guint64 fetched, gpointer data)
{
    const Filling *filling = data;
    progress_report(filling->progress, "fetching",
                    MIN(filling->done_bytes + fetched, filling->absent_bytes),
                    filling->absent_bytes);
}

static gboolean get(Filling *filling, ToolPart *part, GError **error)
{
    g_autoptr(GPtrArray) absent = g_ptr_array_new();
    for (guint i = 0; i < part->wanted->len; i++) {
        if (!((ToolFile *)part->wanted->pdata[i])->is_present)
            g_ptr_array_add(absent, part->wanted->pdata[i]);
    }
    /* A full fill also names the files that are here, for the tool to bring up to date. */
    if ((filling->options.pins_only ? absent : part->wanted)->len == 0)
        return TRUE;
    gboolean is_ok = TRUE;
    ToolCall call = {.cancellable = progress_cancellable(filling->progress),
                     .on_bytes = on_bytes,
                     .user_data = filling};
    on_bytes(0, filling);
    if (filling->options.is_dry_run)
        simulate(absent, TRUE);
    else
        is_ok =
            delegate_transfer(part->delegate, part->delegate->tool->get, call, part->wanted, error);
    filling->done_bytes += part->absent_bytes;

    for (guint i = 0; i < absent->len; i++) {
        const ToolFile *file = absent->pdata[i];
        filling->result->fetched_files += file->is_present;
        filling->result->fetched_bytes += file->is_present ? file->size : 0;
    }
    for (guint i = 0; i < part->wanted->len; i++) {
        const ToolFile *file = part->wanted->pdata[i];
        PlanFile *planned = planned_file(filling, part, file);
        planned->is_hoarded = file->is_present;
        if (!file->is_present)
            fill_note_failure(filling->result->failures, planned->path, file->problem);
    }
    return is_ok;
}

gboolean tool_fill(Delegates *delegates, Hoard *hoard, Plan *plan, FillOptions options,
                   const Progress *progress, FillResult *result, GError **error)
{
    if (!delegates_are_usable(delegates))
        return TRUE;
    g_autoptr(GPtrArray) all = delegates_list(delegates);
    g_autoptr(GHashTable) planned = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(ToolPart));
    g_array_set_clear_func(parts, part_clear);
    for (guint i = 0; i < all->len; i++) {
        ToolPart part = {delegate_ref(all->pdata[i]), tool_files_new(),
                         g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
        g_array_append_val(parts, part);
    }

    Filling filling = {delegates, hoard, options, progress, result, planned, parts};
    gboolean is_ok = TRUE;
    for (guint i = 0; is_ok && i < plan->files->len; i++) {
        if (index_catalog_is_delegated(((PlanFile *)plan->files->pdata[i])->key))
            is_ok = assign(&filling, plan->files->pdata[i], error);
    }
    if (is_ok && options.lets_tools_drop)
        is_ok = make_room(&filling, plan, error);
    for (guint i = 0; is_ok && i < parts->len; i++)
        is_ok = get(&filling, &g_array_index(parts, ToolPart, i), error);
    return is_ok;
}
