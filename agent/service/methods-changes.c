/* ListChanges, ListConflicts and Resolve. */
#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "hoard/local/conflicts.h"
#include "hoard/local/journal.h"
#include "hoard/send/sender.h"
#include "service/methods.h"
#include "service/user-path.h"

static const char *kind_of(Hoard *hoard, const Node *node)
{
    Node replaced;
    if (node_is_deleted(node))
        return "deleted";
    if (node_is_on_source(node))
        return slot_equal(&node->origin, &node->place) ? "changed" : "moved";
    return node_load_from(hoard, &node->place, &replaced) ? "changed" : "created";
}

static void describe_changes(Location *location, GVariantBuilder *changes)
{
    Hoard *hoard = location->hoard;
    g_autoptr(DbRows) rows = db_query(hoard->db, "changes", "i", location->id);
    for (Node node; node_next(rows, &node);) {
        g_autofree char *path = location_path_of_change(location, &node);
        g_autofree char *former = node_source_path(hoard, &node);
        if (path == NULL || journal_is_replaced(hoard, &node))
            continue;
        const char *kind = kind_of(hoard, &node);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", path);
        put_text(&dict, "kind", kind);
        put_count(&dict, "bytes", node.copy == COPY_UNSENT ? node.facts.size : 0);
        put_text(&dict, "problem", journal_describe_problem(node.problem));
        if (former != NULL && g_str_equal(kind, "moved")) {
            g_autofree char *from = path_join(location->source_path, former);
            put_path(&dict, "from", from);
        }
        g_variant_builder_add_value(changes, g_variant_dict_end(&dict));
    }
}

static void describe_conflicts(Location *location, GVariantBuilder *described)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GArray) conflicts = conflicts_list(location);
    for (guint i = 0; i < conflicts->len; i++) {
        const Conflict *conflict = &g_array_index(conflicts, Conflict, i);
        Node mine = {.place = conflict->copy};
        Node theirs = {.place = conflict->place};
        node_load_at(hoard, conflict->copy.parent, conflict->copy.name, &mine);
        node_load_at(hoard, conflict->place.parent, conflict->place.name, &theirs);
        g_autofree char *path = location_path_of(location, &theirs);
        g_autofree char *copy = location_path_of(location, &mine);
        if (path == NULL || copy == NULL)
            continue;
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", path);
        put_path(&dict, "copy", copy);
        put_time(&dict, "time", conflict->time);
        put_flag(&dict, "is_folder", S_ISDIR(mine.facts.mode));
        put_count(&dict, "mine_bytes", mine.facts.size);
        put_time(&dict, "mine_modified", mine.facts.mtime_ns / NANOSECONDS);
        put_count(&dict, "theirs_bytes", theirs.facts.size);
        put_time(&dict, "theirs_modified", theirs.facts.mtime_ns / NANOSECONDS);
        g_variant_builder_add_value(described, g_variant_dict_end(&dict));
    }
}

static gboolean reply_with_list(GDBusMethodInvocation *call, Hoard *hoard,
                                void (*describe)(Location *location, GVariantBuilder *list))
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_autoptr(GError) error = NULL;
    hoard_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++)
        describe(hoard->locations->pdata[i], &list);
    int number = hoard_commit(hoard, 0);
    if (number != 0)
        fail_errno(&error, number, _("Cannot read the hoard on the local disk"));
    return reply(call, g_variant_builder_end(&list), error);
}

static gboolean on_list_changes(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    return reply_with_list(call, agent->hoard, describe_changes);
}

static gboolean on_list_conflicts(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    return reply_with_list(call, agent->hoard, describe_conflicts);
}

static gboolean resolve(Hoard *hoard, const char *given, const char *choice, GError **error)
{
    static const char *const choices[] = {
        [KEEP_MINE] = "mine", [KEEP_THEIRS] = "theirs", [KEEP_BOTH] = "both"};
    ConflictKeep keep = 0;
    while (keep < G_N_ELEMENTS(choices) && g_ascii_strcasecmp(choices[keep], choice) != 0)
        keep++;
    if (keep == G_N_ELEMENTS(choices))
        return fail(error, HOARDER_ERROR_INVALID, _("Keep “mine”, “theirs” or “both”."));
    g_autofree char *path = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, given, &path, error);
    if (location == NULL)
        return FALSE;

    int number = conflicts_resolve(location, path_below(path, location->source_path), keep);
    g_autofree char *shown = path_display(path);
    if (number == ENOENT)
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s has no conflict. “hoarder conflicts” lists them."), shown);
    if (number == EBUSY)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("A program is writing the other version of %s. Close it first."), shown);
    if (number != 0)
        return fail_errno(error, number, _("Cannot write to the local disk"));
    if (location_is_connected(location))
        sender_send_now(location->sender, NULL);
    location_await_names(location);
    return TRUE;
}

static gboolean on_resolve(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                           const char *keep, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    resolve(agent->hoard, path, keep, &error);
    return reply(call, NULL, error);
}

void methods_connect_changes(Agent *agent)
{
    method_connect(agent, "handle-list-changes", G_CALLBACK(on_list_changes));
    method_connect(agent, "handle-list-conflicts", G_CALLBACK(on_list_conflicts));
    method_connect(agent, "handle-resolve", G_CALLBACK(on_resolve));
}
