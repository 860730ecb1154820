#include "lab/predict/lists.h"

#include <string.h>

#define WINDOWS LISTS_MAX_WINDOW

typedef struct {
    FileId file;
    guint32 count;
} Slot;

typedef struct {
    GHashTable *followers; /* id → the fewest events by which it has followed */
    guint unique;          /* how many have followed at once */
    FileId first[WINDOWS];
    FileId latest[WINDOWS];
    Slot frequent[WINDOWS * (WINDOWS + 1) / 2]; /* a list for each window in turn, latest first */
} Row;

struct Lists {
    GPtrArray *rows;
    guint64 successors;
    guint64 hits[LIST_POLICY_COUNT][WINDOWS + 1];
};

static void row_free(gpointer data)
{
    Row *row = data;
    g_hash_table_unref(row->followers);
    g_free(row);
}

Lists *lists_new(void)
{
    Lists *lists = g_new0(Lists, 1);
    lists->rows = g_ptr_array_new_with_free_func(row_free);
    return lists;
}

void lists_free(Lists *lists)
{
    g_ptr_array_unref(lists->rows);
    g_free(lists);
}

/* WINDOWS if it is not there. */
static guint find(const FileId *list, guint length, FileId file)
{
    for (guint i = 0; i < length; i++)
        if (list[i] == file)
            return i;
    return WINDOWS;
}

/* A newcomer replaces the least frequent, and of those the least recent. */
static gboolean update_frequent(Slot *list, guint window, FileId file)
{
    guint place = 0;
    gboolean is_hit = FALSE;
    for (guint i = 0; i < window && !is_hit; i++) {
        is_hit = list[i].count > 0 && list[i].file == file;
        if (is_hit || list[i].count <= list[place].count)
            place = i;
    }
    Slot slot = {file, is_hit ? list[place].count + 1 : 1};
    memmove(list + 1, list, place * sizeof *list);
    list[0] = slot;
    return is_hit;
}

static guint nearest(const Row *row, FileId file)
{
    guint distance = GPOINTER_TO_UINT(g_hash_table_lookup(row->followers, GUINT_TO_POINTER(file)));
    return distance > 0 ? distance : WINDOWS + 1;
}

static void add_successor(Lists *lists, Row *row, FileId file)
{
    guint length = MIN(row->unique, WINDOWS);
    guint by_recency = find(row->latest, length, file);
    guint by_arrival = find(row->first, length, file);
    guint distance = nearest(row, file);
    lists->successors++;
    for (guint window = 1; window <= WINDOWS; window++) {
        lists->hits[LIST_LRU][window] += by_recency < window;
        lists->hits[LIST_STATIC][window] += by_arrival < window;
        lists->hits[LIST_OPTIMAL][window] += distance <= window;
        lists->hits[LIST_LFU][window] +=
            update_frequent(row->frequent + window * (window - 1) / 2, window, file);
    }
    memmove(row->latest + 1, row->latest, MIN(by_recency, WINDOWS - 1) * sizeof(FileId));
    row->latest[0] = file;
    if (distance > 1 && row->unique++ < WINDOWS)
        row->first[length] = file;
}

void lists_add(Lists *lists, const FileId *earlier, FileId file)
{
    while (lists->rows->len <= file) {
        Row *row = g_new0(Row, 1);
        row->followers = g_hash_table_new(NULL, NULL);
        g_ptr_array_add(lists->rows, row);
    }
    if (earlier[0] != FILE_NONE)
        add_successor(lists, lists->rows->pdata[earlier[0]], file);
    for (guint distance = 1; distance <= WINDOWS && earlier[distance - 1] != FILE_NONE;
         distance++) {
        Row *row = lists->rows->pdata[earlier[distance - 1]];
        if (distance < nearest(row, file))
            g_hash_table_insert(row->followers, GUINT_TO_POINTER(file), GUINT_TO_POINTER(distance));
    }
}

double lists_miss_rate(const Lists *lists, ListPolicy policy, guint window)
{
    guint64 misses = lists->successors - lists->hits[policy][window];
    return (double)misses / (double)MAX(lists->successors, 1);
}

GArray *lists_count_unique(const Lists *lists)
{
    GArray *counts = g_array_new(FALSE, TRUE, sizeof(guint));
    for (guint i = 0; i < lists->rows->len; i++) {
        const Row *row = lists->rows->pdata[i];
        if (row->unique >= counts->len)
            g_array_set_size(counts, row->unique + 1);
        g_array_index(counts, guint, row->unique)++;
    }
    return counts;
}
