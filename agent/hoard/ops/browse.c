#include "hoard/ops/browse.h"

#include <errno.h>
#include <string.h>

#include "base/log.h"
#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/open-files.h"
#include "hoard/pull/health.h"
#include "hoard/pull/merge.h"

Attributes browse_describe(Location *location, const Node *node)
{
    Attributes attributes = {node->id, node->facts, node_is_deleted(node)};
    attributes.facts.mtime_ns += view_cache_time_shift(location->view_cache, node->id);
    const OpenFile *file = open_files_find(location->hoard, node->id);
    if (file != NULL && file->is_dirty) {
        attributes.facts.size = file->size;
        attributes.facts.mtime_ns = file->mtime_ns;
    }
    return attributes;
}

/* Locked. */
static Result check_listed(Hoard *hoard, gint64 id)
{
    Node folder;
    RETURN_UNLESS_OK(node_require(hoard, id, &folder));
    return (folder.flags & NODE_LISTED) ? RESULT_OK : RESULT_NOT_HOARDED;
}

Result browse_require_listing(Remote *remote, gint64 folder)
{
    Hoard *hoard = remote->location->hoard;
    Result result = IN_TRANSACTION(hoard, check_listed(hoard, folder));
    if (result.outcome != OUTCOME_NOT_HOARDED)
        return result;
    RETURN_UNLESS_OK(health_await_connected(remote));
    RETURN_UNLESS_OK(merge_folder(remote, folder, &(Refresh){&(Waiter){.is_person = TRUE}}));
    return IN_TRANSACTION(hoard, check_listed(hoard, folder));
}

/* Locked. OUTCOME_NOT_HOARDED if the folder's entries are not known. */
static Result find(Location *location, gint64 folder, const char *name, Attributes *attributes,
                   char **path)
{
    Node node;
    if (!node_load_at(location->hoard, folder, name, &node)) {
        view_cache_note_denial(location->view_cache);
        RETURN_UNLESS_OK(check_listed(location->hoard, folder));
        return result_from_request(ENOENT);
    }
    *attributes = browse_describe(location, &node);
    if (S_ISREG(node.facts.mode))
        *path = location_path_of(location, &node);
    return RESULT_OK;
}

Result browse_lookup(Remote *remote, gint64 folder, const char *name, Attributes *attributes,
                     char **path)
{
    Location *location = remote->location;
    if (strlen(name) > NAME_MAX)
        return result_from_request(ENAMETOOLONG);
    Result result = IN_TRANSACTION(location->hoard, find(location, folder, name, attributes, path));
    if (result.outcome != OUTCOME_NOT_HOARDED)
        return result;
    RETURN_UNLESS_OK(browse_require_listing(remote, folder));
    return IN_TRANSACTION(location->hoard, find(location, folder, name, attributes, path));
}

Result browse_attributes(Location *location, gint64 id, Attributes *attributes)
{
    Node node;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    Result result = node_require(location->hoard, id, &node);
    if (result_is_ok(result))
        *attributes = browse_describe(location, &node);
    return transaction_end(&transaction, result);
}

static const char *describe_state(Location *location, const Node *node)
{
    g_autofree char *path = location_path_of(location, node);
    if (path == NULL || node->change != 0)
        return "unsent";
    Readiness readiness = readiness_of(location->hoard, path);
    if (readiness.absent_files > 0)
        return readiness.hoarded_bytes > 0 ? "partial" : "remote";
    g_auto(GStrv) pins = pins_list(location->hoard);
    const char *const *list = (const char *const *)pins;
    return g_strv_contains(list, path) || pins_find_cover(list, path) != NULL ? "pinned"
                                                                              : "hoarded";
}

Result browse_state(Location *location, gint64 id, const char **state)
{
    Node node;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    Result result = node_require(location->hoard, id, &node);
    if (result_is_ok(result))
        *state = describe_state(location, &node);
    return transaction_end(&transaction, result);
}

static Result read_target(Hoard *hoard, gint64 id, char **target)
{
    Node node;
    RETURN_UNLESS_OK(node_require(hoard, id, &node));
    *target = node_load_target(hoard, id);
    return result_from_request(*target != NULL ? 0 : EPERM);
}

Result browse_target(Location *location, gint64 id, char **target)
{
    return IN_TRANSACTION(location->hoard, read_target(location->hoard, id, target));
}

static Result describe_folder(Location *location, gint64 folder, gint64 *count, char **path)
{
    Node node;
    RETURN_UNLESS_OK(node_require(location->hoard, folder, &node));
    *count = nodes_count_children(location->hoard, folder);
    *path = location_path_of(location, &node);
    return RESULT_OK;
}

Result browse_open_folder(Remote *remote, gint64 folder, gint64 *count, char **path)
{
    Location *location = remote->location;
    /* If this fails, so does the listing; the folder may be opened for something else. */
    log_local_failure("listing a folder", browse_require_listing(remote, folder));
    return IN_TRANSACTION(location->hoard, describe_folder(location, folder, count, path));
}

static Result list(Hoard *hoard, gint64 folder, EntryFunc func, gpointer user_data)
{
    Node node;
    RETURN_UNLESS_OK(node_require(hoard, folder, &node));
    func(".", folder, S_IFDIR, user_data);
    func("..", node.place.parent > 0 ? node.place.parent : folder, S_IFDIR, user_data);
    nodes_visit_entries(hoard, folder, func, user_data);
    return RESULT_OK;
}

Result browse_list(Remote *remote, gint64 folder, EntryFunc func, gpointer user_data)
{
    Hoard *hoard = remote->location->hoard;
    RETURN_UNLESS_OK(browse_require_listing(remote, folder));
    return IN_TRANSACTION(hoard, list(hoard, folder, func, user_data));
}
