#include "service/query/changes.h"

#include "base/path.h"
#include "hoard/index/conflicts.h"
#include "hoard/index/queries.h"
#include "hoard/local/journal.h"
#include "hoard/local/problem.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"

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
    g_autoptr(DbRows) rows = nodes_changed(location);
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
        put_text(&dict, "problem", problem_describe(node.problem));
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

static GVariant *describe_all(Hoard *hoard,
                              void (*describe)(Location *location, GVariantBuilder *list),
                              GError **error)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++)
        describe(hoard->locations->pdata[i], &list);
    return commit_read(&transaction, error) ? g_variant_builder_end(&list) : NULL;
}

GVariant *changes_describe(Hoard *hoard, GError **error)
{
    return describe_all(hoard, describe_changes, error);
}

GVariant *changes_describe_conflicts(Hoard *hoard, GError **error)
{
    return describe_all(hoard, describe_conflicts, error);
}
