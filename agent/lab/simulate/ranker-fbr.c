/*
 * Robinson and Devarakonda's frequency-based replacement. The LRU stack has a new, a middle and an
 * old section. References within the new one are not counted, and the old one loses its least
 * counted file first.
 */
#include "lab/simulate/ranker.h"

/* Shares of the budget. */
#define NEW_SHARE 0.25
#define MIDDLE_SHARE 0.25

/* All counts are halved when their mean passes this. */
#define MEAN_COUNT_MAX 100

typedef struct {
    guint count;
    GList *link;   /* in the new section, or NULL */
    guint64 bytes; /* that it takes there */
} Entry;

typedef struct {
    GArray *entries; /* by the file's id */
    GQueue new_section;
    guint64 new_bytes;
    guint64 total_count;
    guint counted;
} Fbr;

static Entry *entry_of(const Fbr *fbr, const TreeFile *file)
{
    return &g_array_index(fbr->entries, Entry, file->id);
}

static gpointer start(void)
{
    Fbr *fbr = g_new0(Fbr, 1);
    fbr->entries = g_array_new(FALSE, TRUE, sizeof(Entry));
    return fbr;
}

static void stop(gpointer state)
{
    Fbr *fbr = state;
    g_queue_clear(&fbr->new_section);
    g_array_unref(fbr->entries);
    g_free(fbr);
}

static void leave_new_section(Fbr *fbr, Entry *entry)
{
    g_queue_delete_link(&fbr->new_section, g_steal_pointer(&entry->link));
    fbr->new_bytes -= entry->bytes;
}

static void count(Fbr *fbr, Entry *entry)
{
    fbr->counted += entry->count++ == 0;
    if (++fbr->total_count <= (guint64)MEAN_COUNT_MAX * fbr->counted)
        return;
    for (guint id = 0; id < fbr->entries->len; id++) {
        Entry *aged = &g_array_index(fbr->entries, Entry, id);
        fbr->total_count -= aged->count / 2;
        aged->count -= aged->count / 2;
    }
}

static void note(gpointer state, const Situation *situation, const Access *access, TreeFile *file)
{
    Fbr *fbr = state;
    if (file == NULL)
        return;
    if (file->id >= fbr->entries->len)
        g_array_set_size(fbr->entries, file->id + 1);
    Entry *entry = entry_of(fbr, file);
    if (entry->link != NULL)
        leave_new_section(fbr, entry);
    else
        count(fbr, entry);
    g_queue_push_head(&fbr->new_section, file);
    entry->link = fbr->new_section.head;
    entry->bytes = file->size;
    fbr->new_bytes += file->size;
    while (fbr->new_section.length > 1 &&
           (double)fbr->new_bytes > NEW_SHARE * (double)situation->budget)
        leave_new_section(fbr, entry_of(fbr, g_queue_peek_tail(&fbr->new_section)));
}

static int compare_counts(gconstpointer first, gconstpointer second, gpointer fbr)
{
    guint a = entry_of(fbr, *(TreeFile *const *)first)->count;
    guint b = entry_of(fbr, *(TreeFile *const *)second)->count;
    return (a < b) - (a > b);
}

static void rank(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    g_autoptr(GPtrArray) stack = g_ptr_array_new();
    rank_by_recency(situation, stack);
    double room = (NEW_SHARE + MIDDLE_SHARE) * (double)situation->budget;
    for (guint i = 0; i < stack->len; i++) {
        room -= (double)((TreeFile *)stack->pdata[i])->size;
        if (room < 0)
            break;
        g_ptr_array_add(ranking, stack->pdata[i]);
    }
    g_ptr_array_sort_with_data(stack, compare_counts, state);
    g_ptr_array_extend(ranking, stack, NULL, NULL);
}

const Ranker ranker_fbr = {.start = start, .stop = stop, .note = note, .rank = rank};
