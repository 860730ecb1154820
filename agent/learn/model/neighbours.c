#include "learn/model/neighbours.h"

#include <math.h>
#include <string.h>

#define LOG_SCALE 4096.0

guint16 neighbours_log(guint distance)
{
    return (guint16)MIN(lround(log1p(distance) * LOG_SCALE), G_MAXUINT16);
}

double neighbours_distance(const Neighbours *row, guint slot)
{
    return expm1(row->log_means[slot] / LOG_SCALE);
}

int neighbours_find(const Neighbours *row, FileId file)
{
    /* Four at a time and without branches: the learner spends most of its time here. */
    typedef gint32 Four __attribute__((vector_size(4 * sizeof(gint32))));
    G_STATIC_ASSERT(NEIGHBOURS_MAX % 4 == 0);
    Four bits = {1, 2, 4, 8}, found = {0};
#pragma GCC unroll 8
    for (guint slot = 0; slot < NEIGHBOURS_MAX; slot += 4) {
        Four files;
        memcpy(&files, row->files + slot, sizeof files);
        found |= (files == (gint32)file) & (bits << slot);
    }
    guint slots = (guint)(found[0] | found[1] | found[2] | found[3]) & ((1U << row->count) - 1);
    return slots != 0 ? __builtin_ctz(slots) : -1;
}

static void add_to_mean(Neighbours *row, guint slot, guint16 log_distance)
{
    if (row->samples[slot] == G_MAXUINT8)
        for (guint i = 0; i < row->count; i++)
            row->samples[i] = (row->samples[i] + 1) / 2;
    guint before = row->samples[slot]++;
    guint sum = row->log_means[slot] * before + log_distance;
    row->log_means[slot] = (sum + (before + 1) / 2) / (before + 1);
    if (row->bar != 0)
        row->bar = MAX(row->bar, row->log_means[slot]);
}

static int find_victim(Neighbours *row, guint16 log_distance, const Files *files,
                       const LearnParams *params)
{
    if (row->bar != 0 && log_distance >= row->bar && row->bar_deletions == files->deletions)
        return -1;

    /* The paper breaks ties at random. A moving start is as fair, and can be replayed. */
    int slot = (int)(files->references % row->count);
    int farthest = slot;
    int stalest = slot;
    for (int left = row->count; left > 0; left--) {
        if (files->deleted != 0 && files_get(files, row->files[slot])->deletion != 0)
            return slot;
        if (row->log_means[slot] > row->log_means[farthest])
            farthest = slot;
        if (row->idle_uses[slot] > row->idle_uses[stalest])
            stalest = slot;
        slot = slot + 1 < row->count ? slot + 1 : 0;
    }
    if (row->log_means[farthest] > log_distance)
        return farthest;
    if (row->idle_uses[stalest] >= params->stale_uses)
        return stalest;
    row->bar = row->log_means[farthest];
    row->bar_deletions = files->deletions;
    return -1;
}

void neighbours_sample(Neighbours *row, FileId file, guint16 log_distance, const Files *files,
                       const LearnParams *params)
{
    int slot = neighbours_find(row, file);
    if (slot < 0) {
        slot = row->count < params->neighbours ? row->count++
                                               : find_victim(row, log_distance, files, params);
        if (slot < 0)
            return;
        row->files[slot] = file;
        row->samples[slot] = 0;
    }
    add_to_mean(row, slot, log_distance);
    row->idle_uses[slot] = 0;
}

void neighbours_begin_use(Neighbours *row, FileId owner, const Files *files,
                          const LearnParams *params)
{
    guint32 since_owner = files->references - files_get(files, owner)->last_reference;
    for (guint slot = 0; slot < row->count; slot++) {
        if (since_owner > params->window && row->idle_uses[slot] > 0) {
            guint32 since = files->references - files_get(files, row->files[slot])->last_reference;
            /* It corrects the mean, but is no sign that the two go together. */
            if (since < since_owner - params->window) {
                add_to_mean(row, slot, neighbours_log(params->window));
                row->samples[slot]--;
            }
        }
        row->idle_uses[slot] += row->idle_uses[slot] < G_MAXUINT8;
    }
    row->bar = 0;
}

void neighbours_renumber(Neighbours *row, const FileId *new_ids)
{
    Neighbours old = *row;
    *row = (Neighbours){0};
    for (guint slot = 0; slot < old.count; slot++) {
        if (new_ids[old.files[slot]] == FILE_NONE)
            continue;
        row->files[row->count] = new_ids[old.files[slot]];
        row->log_means[row->count] = old.log_means[slot];
        row->samples[row->count] = old.samples[slot];
        row->idle_uses[row->count++] = old.idle_uses[slot];
    }
}
