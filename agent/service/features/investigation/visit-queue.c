#include "service/features/investigation/visit-queue.h"

#include <string.h>

#include "investigate/investigator.h"
#include "learn/common/names.h"

#define WAITING_MOST 50000

typedef struct {
    VisitReason reason;
    char path[];
} Item;

struct VisitQueue {
    GHashTable *by_path;
    GQueue items;
};

VisitQueue *visit_queue_new(void)
{
    VisitQueue *queue = g_new(VisitQueue, 1);
    *queue = (VisitQueue){g_hash_table_new(g_str_hash, g_str_equal), G_QUEUE_INIT};
    return queue;
}

void visit_queue_free(VisitQueue *queue)
{
    g_hash_table_unref(queue->by_path);
    g_queue_clear_full(&queue->items, g_free);
    g_free(queue);
}

void visit_queue_add(VisitQueue *queue, const char *path, VisitReason reason)
{
    Item *item = g_hash_table_lookup(queue->by_path, path);
    if (item != NULL) {
        item->reason |= reason;
        return;
    }
    if (queue->items.length >= WAITING_MOST)
        return;
    gsize size = strlen(path) + 1;
    item = g_malloc(sizeof *item + size);
    item->reason = reason;
    memcpy(item->path, path, size);
    g_hash_table_insert(queue->by_path, item->path, item);
    if (investigator_for(path) == investigate_c_includes)
        g_queue_push_tail(&queue->items, item);
    else
        g_queue_push_head(&queue->items, item);
}

char *visit_queue_take(VisitQueue *queue, VisitReason *reason)
{
    g_autofree Item *item = g_queue_pop_head(&queue->items);
    if (item == NULL)
        return NULL;
    g_hash_table_remove(queue->by_path, item->path);
    *reason = item->reason;
    return g_strdup(item->path);
}

gboolean visit_queue_is_empty(const VisitQueue *queue)
{
    return queue->items.length == 0;
}

void visit_queue_move_from(VisitQueue *queue, VisitQueue *other)
{
    VisitReason reason = 0;
    for (char *path; (path = visit_queue_take(other, &reason)) != NULL; g_free(path))
        visit_queue_add(queue, path, reason);
}

void visit_queue_drop_within(VisitQueue *queue, const char *folder)
{
    g_autoptr(VisitQueue) kept = visit_queue_new();
    VisitReason reason = 0;
    for (char *path; (path = visit_queue_take(queue, &reason)) != NULL; g_free(path))
        if (!names_is_within(path, folder))
            visit_queue_add(kept, path, reason);
    visit_queue_move_from(queue, kept);
}
