#include "agent.h"

#include <errno.h>
#include <fcntl.h>

#include "base/path.h"
#include "hoard/index/catalog.h"
#include "hoard/index/conflicts.h"
#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"
#include "hoard/local/journal.h"
#include "hoard/ops/edit.h"
#include "hoard/ops/resolve.h"
#include "hoard/ops/saving.h"
#include "hoard/ops/writing.h"
#include "hoard/pull/health.h"
#include "hoard/top/fill.h"
#include "hoard/top/locations.h"
#include "hoard/top/runtime.h"
#include "learn/planner/planner.h"
#include "machine/coverage.h"
#include "machine/scheduler.h"
#include "machine/world.h"

struct AgentFile {
    OpenFile *file;
    gboolean is_writer;
    gboolean has_written;
};

static Hoard *hoard;
static Location *location;
static Remote *remote;

static void ignore(gpointer data)
{
}

static void on_folder_found(const char *path, gpointer data)
{
}

static void on_conflict_found(const char *path, gpointer data)
{
    coverage_note(EVENT_CONFLICT);
    trace(TRACE_STEPS, "  the agent finds a conflict at %s", path_below(path, world->source));
}

static void on_change_refused(const char *path, Result problem, gpointer data)
{
    trace(TRACE_STEPS, "  the agent cannot send %s: %s", path_below(path, world->source),
          result_name(problem));
}

static gboolean open_hoard(GError **error)
{
    static const HoardListener listener = {ignore, ignore, on_folder_found, on_conflict_found,
                                           on_change_refused};
    g_autoptr(OwnUses) uses = own_uses_new();
    hoard = hoard_open(uses, &listener, NULL, error);
    return hoard != NULL && locations_load(hoard, error);
}

static Probe *probe_source(void)
{
    g_autoptr(Source) source = source_new(world->source, NULL, NULL, NULL);
    Probe *probe = NULL;
    return result_is_ok(source_probe(source, NULL, NULL, NULL, &probe)) ? probe : NULL;
}

void agent_add_location(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Probe) probe = probe_source();
    if (open_hoard(&error))
        location = location_create(hoard, "work", probe, "/view", &error);
    g_assert_no_error(error);
    remote = runtime_of(location)->remote;
    g_assert_true(result_is_ok(health_connect(remote, probe)));
    g_assert_true(result_is_ok(scanner_run(runtime_of(location)->scanner, TRUE, NULL)));
}

char *agent_load(void)
{
    g_autoptr(GError) error = NULL;
    if (!open_hoard(&error))
        return g_strdup(error->message);
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    if (locations->len != 1)
        return g_strdup("the location is gone");
    location = location_ref(locations->pdata[0]);
    remote = runtime_of(location)->remote;
    return NULL;
}

void agent_resume(void)
{
    runtime_start(location);
}

void agent_stop(void)
{
    g_clear_pointer(&location, location_unref);
    locations_unload(hoard);
    g_clear_pointer(&hoard, hoard_close);
}

gint64 agent_root(void)
{
    return location->root;
}

void entry_free(Entry *entry)
{
    g_free(entry->path);
    g_free(entry->content_path);
    g_free(entry->source_path);
    g_free(entry);
}

/* Locked. */
static Entry *describe(const Node *node)
{
    g_autofree char *path = node_view_path(hoard, node);
    if (path == NULL)
        return NULL;
    Entry entry = {
        .id = node->id,
        .folder = node->place.parent,
        .path = g_steal_pointer(&path),
        .is_folder = S_ISDIR(node->facts.mode),
        .is_symlink = S_ISLNK(node->facts.mode),
        .is_unsent = node->copy == COPY_UNSENT,
        .is_changed = node->change != 0,
        .is_held = journal_holds(location, node),
        .is_pinned = pins_touch(location, node),
        .content_path = node->copy != COPY_NONE ? local_content_path(location, node) : NULL,
        .source_path = node_source_path(hoard, node),
        .source_mtime_ns = node->base.mtime_ns,
        .source_size = node->base.size,
    };
    return g_memdup2(&entry, sizeof entry);
}

Entry *agent_peek(gint64 id)
{
    g_auto(Atomic) atomic = atomic_begin();
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return node_load(hoard, id, &node) ? describe(&node) : NULL;
}

Entry *agent_peek_at(gint64 folder, const char *name)
{
    g_auto(Atomic) atomic = atomic_begin();
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return node_load_at(hoard, folder, name, &node) ? describe(&node) : NULL;
}

/* Locked. */
static void add_children(GPtrArray *entries, gint64 folder)
{
    g_autoptr(GArray) nodes = nodes_children(hoard, folder);
    for (guint i = 0; i < nodes->len; i++)
        g_ptr_array_add(entries, describe(&g_array_index(nodes, Node, i)));
}

static int compare_entries(gconstpointer first, gconstpointer second)
{
    return strcmp((*(Entry *const *)first)->path, (*(Entry *const *)second)->path);
}

GPtrArray *agent_peek_all(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    GPtrArray *entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    add_children(entries, location->root);
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = entries->pdata[i];
        if (entry->is_folder)
            add_children(entries, entry->id);
    }
    g_ptr_array_sort(entries, compare_entries);
    return entries;
}

gboolean agent_peek_conflict(Entry **mine, char **name)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) conflicts = conflicts_list(location);
    transaction_clear(&transaction);
    if (conflicts->len == 0)
        return FALSE;
    const Conflict *newest = &g_array_index(conflicts, Conflict, conflicts->len - 1);
    *mine = agent_peek_at(newest->copy.parent, newest->copy.name);
    *name = g_strdup(newest->place.name);
    return *mine != NULL;
}

guint agent_count_changes(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return location_totals(location).changes;
}

guint64 agent_get_budget(void)
{
    return hoard->budget;
}

static void add_name(const char *name, gint64 id, guint32 mode, gpointer names)
{
    if (!g_str_equal(name, ".") && !g_str_equal(name, ".."))
        g_ptr_array_add(names, g_strdup(name));
}

int agent_list(gint64 folder, GPtrArray *names)
{
    gint64 count = 0;
    g_autofree char *path = NULL;
    runtime_note_browsing(location, folder);
    int error = result_to_errno(browse_open_folder(remote, folder, &count, &path));
    return error != 0 ? error : result_to_errno(browse_list(remote, folder, add_name, names));
}

int agent_look_up(gint64 folder, const char *name)
{
    Attributes attributes;
    g_autofree char *path = NULL;
    runtime_note_browsing(location, folder);
    return result_to_errno(browse_lookup(remote, folder, name, &attributes, &path));
}

int agent_get_size(gint64 id, gint64 *size)
{
    Attributes attributes = {0};
    int error = result_to_errno(browse_attributes(location, id, &attributes));
    *size = attributes.facts.size;
    return error;
}

int agent_read_link(gint64 id, char **target)
{
    return result_to_errno(browse_target(location, id, target));
}

int agent_make(gint64 folder, const char *name, const char *target)
{
    g_auto(Edited) edited = {0};
    guint32 mode = target != NULL ? S_IFLNK | ACCESSPERMS : S_IFDIR | 0755;
    return result_to_errno(edit_make(remote, folder, name, mode, target, &edited));
}

int agent_remove(gint64 folder, const char *name, gboolean is_folder)
{
    g_auto(Edited) edited = {0};
    return result_to_errno(edit_remove(remote, folder, name, is_folder, &edited));
}

int agent_rename(gint64 folder, const char *name, gint64 new_folder, const char *new_name)
{
    g_auto(Edited) edited = {0};
    Slot from = slot_make(folder, name);
    Slot to = slot_make(new_folder, new_name);
    return result_to_errno(edit_move(remote, &from, &to, TRUE, &edited));
}

int agent_set_mode(gint64 id, guint32 mode)
{
    return result_to_errno(edit_set_attributes(location, id, &mode, NULL));
}

static int take_opening(Result result, Opening *opening, int flags, AgentFile **file)
{
    AgentFile opened = {opening->file, (flags & O_ACCMODE) != O_RDONLY, (flags & O_TRUNC) != 0};
    *file = result_is_ok(result) ? g_memdup2(&opened, sizeof opened) : NULL;
    g_free(opening->path);
    return result_to_errno(result);
}

int agent_create(gint64 folder, const char *name, AgentFile **file)
{
    Opening opening;
    Result result = writing_create(remote, folder, name, 0644, &opening);
    return take_opening(result, &opening, O_RDWR | O_TRUNC, file);
}

int agent_open(gint64 id, int flags, AgentFile **file)
{
    Opening opening;
    Result result = flags == O_RDONLY ? open_file(remote, id, FALSE, &opening)
                                      : writing_open(remote, id, (flags & O_TRUNC) != 0, &opening);
    return take_opening(result, &opening, flags, file);
}

gint64 agent_file_id(const AgentFile *file)
{
    return file->file->id;
}

gboolean agent_file_is_local(const AgentFile *file)
{
    return open_file_fd(file->file) >= 0;
}

int agent_read(AgentFile *file, char *buffer, gsize *length, gint64 offset)
{
    return result_to_errno(open_file_read(file->file, buffer, length, offset));
}

int agent_write(AgentFile *file, gconstpointer data, gsize length, gint64 offset)
{
    file->has_written = TRUE;
    return result_to_errno(writing_write(remote, file->file, data, length, offset));
}

int agent_truncate(AgentFile *file, gint64 size)
{
    file->has_written = TRUE;
    return result_to_errno(writing_truncate(remote, file->file, size));
}

int agent_fsync(AgentFile *file)
{
    return result_to_errno(saving_commit(file->file, SAVE_FOR_SYNC));
}

int agent_flush(AgentFile *file)
{
    return file->is_writer ? result_to_errno(saving_commit(file->file, SAVE_FOR_CLOSE)) : 0;
}

void agent_release(AgentFile *file)
{
    if (!file->is_writer)
        open_file_release(file->file, FALSE);
    else if (!result_is_ok(saving_close(file->file, file->has_written)))
        trace(TRACE_STEPS, "  the release fails");
    g_free(file);
}

gboolean agent_sync(void)
{
    return result_is_ok(runtime_sync(location, NULL));
}

static Plan *make_plan(const char *const *wanted_paths)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (const char *const *path = wanted_paths; *path != NULL; path++) {
        g_autofree char *absolute = path_join(world->source, *path);
        g_strv_builder_add(builder, absolute);
    }
    g_auto(GStrv) wanted = g_strv_builder_end(builder);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(GStrv) held = open_files_held_paths(hoard);
    g_auto(GStrv) pins = pins_list(hoard);
    PlanRequest request = {.now_us = world->now,
                           .budget = hoard->budget,
                           .held = (const char *const *)held,
                           .pins = (const char *const *)pins,
                           .misses = (const char *const *)wanted};
    if (!result_is_ok(transaction_commit(&transaction)))
        return NULL;
    g_autoptr(Model) model = model_new(&learn_defaults);
    request.catalog = index_catalog_new(hoard);
    g_autoptr(Plan) plan = planner_plan(model, &request);
    return result_is_ok(index_catalog_free(request.catalog)) ? g_steal_pointer(&plan) : NULL;
}

gboolean agent_fill(const char *const *wanted_paths)
{
    g_autoptr(Plan) plan = make_plan(wanted_paths);
    g_auto(FillResult) result = {0};
    FillOptions options = {.evicts_offline = TRUE};
    if (plan == NULL || !result_is_ok(fill_hoard(hoard, plan, options, NULL, &result)))
        return FALSE;
    if (result.evicted_files > 0)
        coverage_note(EVENT_EVICTION);
    return result.fetched_files == 0 || result_is_ok(hoard_sync_disk());
}

int agent_resolve(const char *path, gboolean keeps_mine)
{
    return result_to_errno(resolve_conflict(location, path, keeps_mine ? KEEP_MINE : KEEP_THEIRS));
}

void agent_set_budget(guint64 bytes)
{
    hoard_set_budget(hoard, bytes, NULL);
}

void agent_set_pin(const char *path, gboolean is_pinned)
{
    g_autofree char *absolute = path_join(world->source, path);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    if (is_pinned)
        pins_add(location, absolute);
    else
        pins_remove(hoard, absolute);
    if (!transaction_commit_durably(&transaction, NULL))
        trace(TRACE_STEPS, "  fails");
}

void agent_switch(gboolean is_online)
{
    source_switch(remote->source, is_online);
}

void agent_vouch_for_source(void)
{
    SourceState state = source_get_state(remote->source);
    g_autoptr(Probe) probe =
        state == SOURCE_EMPTY || state == SOURCE_DIFFERENT ? probe_source() : NULL;
    if (probe == NULL)
        return;
    trace(TRACE_STEPS, "  adds the location again");
    health_accept(remote, probe, NULL);
}
