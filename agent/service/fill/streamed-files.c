#include "service/fill/streamed-files.h"

#include "base/log.h"
#include "base/task-group.h"
#include "hoard/pull/fetch.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"

static void keep_file(TaskGroup *group, gpointer path, gpointer hoard)
{
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Location *found = location_load_node(hoard, path, &node);
    g_autoptr(Location) location = found != NULL ? location_ref(found) : NULL;
    if (commit_or_log(&transaction, "keeping a file that was read") && location != NULL)
        log_local_failure("keeping a file that was read",
                          fetch_file(runtime_of(location)->remote, node.id, FETCH_IF_ROOM, NULL));
}

static void keep_files(GHashTable *paths, gpointer hoard)
{
    g_autoptr(GList) list = g_hash_table_get_keys(paths);
    TaskGroup *group = task_group_new(FETCH_THREADS, keep_file, hoard);
    for (const GList *path = list; path != NULL; path = path->next)
        task_group_add(group, path->data);
    task_group_finish(group);
}

static void note_access(const Access *access, gpointer queue)
{
    if ((access->flags & ACCESS_FLAG_STREAMED) && !(access->flags & ACCESS_FLAG_MISSED))
        path_queue_add(queue, access->path, access->time_us / G_TIME_SPAN_SECOND);
}

PathQueue *streamed_files_queue_new(Core *core)
{
    static const CoreListener listener = {.note_access = note_access};
    PathQueue *queue = path_queue_new("streamed-files", keep_files, core->hoard);
    core_listen(core, &listener, queue);
    return queue;
}
