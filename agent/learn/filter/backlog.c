#include "learn/filter/backlog.h"

#include <string.h>

#include "learn/common/path-hash.h"

#define FIRST_CAPACITY 256

struct Backlog {
    Held *ring;
    guint capacity; /* a power of two */
    guint64 first;  /* places */
    guint64 end;
    GHashTable *files;    /* path → HeldFile */
    GHashTable *programs; /* names, each once */
    const char *last_program;
};

Backlog *backlog_new(void)
{
    Backlog *backlog = g_new(Backlog, 1);
    *backlog = (Backlog){g_new(Held, FIRST_CAPACITY),
                         FIRST_CAPACITY,
                         1,
                         1,
                         g_hash_table_new(path_hash, g_str_equal),
                         g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    return backlog;
}

void backlog_free(Backlog *backlog)
{
    while (backlog_length(backlog) > 0)
        backlog_pop(backlog);
    g_hash_table_unref(backlog->files);
    g_hash_table_unref(backlog->programs);
    g_free(backlog->ring);
    g_free(backlog);
}

guint backlog_length(const Backlog *backlog)
{
    return (guint)(backlog->end - backlog->first);
}

HeldFile *backlog_find_file(const Backlog *backlog, const char *path)
{
    return g_hash_table_lookup(backlog->files, path);
}

HeldFile *backlog_add_file(Backlog *backlog, const char *path)
{
    gsize size = strlen(path) + 1;
    HeldFile *file = g_malloc(sizeof *file + size);
    *file = (HeldFile){.is_named = TRUE};
    memcpy(file->path, path, size);
    HeldFile *former = backlog_find_file(backlog, path);
    if (former != NULL)
        former->is_named = FALSE;
    g_hash_table_replace(backlog->files, file->path, file);
    return file;
}

Held *backlog_at(const Backlog *backlog, guint64 place)
{
    if (place < backlog->first || place >= backlog->end)
        return NULL;
    return &backlog->ring[place & (backlog->capacity - 1)];
}

Held *backlog_oldest(const Backlog *backlog)
{
    return backlog_at(backlog, backlog->first);
}

static void grow(Backlog *backlog)
{
    guint capacity = backlog->capacity * 2;
    Held *ring = g_new(Held, capacity);
    for (guint64 place = backlog->first; place < backlog->end; place++)
        ring[place & (capacity - 1)] = backlog->ring[place & (backlog->capacity - 1)];
    g_free(backlog->ring);
    backlog->ring = ring;
    backlog->capacity = capacity;
}

static const char *keep_program(Backlog *backlog, const char *program)
{
    if (program == NULL)
        return NULL;
    if (g_strcmp0(program, backlog->last_program) != 0) {
        char *kept = g_hash_table_lookup(backlog->programs, program);
        if (kept == NULL) {
            kept = g_strdup(program);
            g_hash_table_add(backlog->programs, kept);
        }
        backlog->last_program = kept;
    }
    return backlog->last_program;
}

guint64 backlog_push(Backlog *backlog, const Access *access, HeldFile *file, Walk *walk)
{
    if (backlog_length(backlog) == backlog->capacity)
        grow(backlog);
    Held *held = &backlog->ring[backlog->end & (backlog->capacity - 1)];
    *held = (Held){*access, file, walk};
    held->access.program = keep_program(backlog, access->program);
    held->access.path = file != NULL ? file->path : NULL;
    held->access.target = g_strdup(access->target);
    if (file != NULL)
        file->held++;
    return backlog->end++;
}

void backlog_pop(Backlog *backlog)
{
    Held *held = &backlog->ring[backlog->first++ & (backlog->capacity - 1)];
    g_free((char *)held->access.target);
    g_clear_pointer(&held->walk, walk_unref);
    HeldFile *file = held->file;
    if (file == NULL || --file->held > 0)
        return;
    if (file->is_named)
        g_hash_table_remove(backlog->files, file->path);
    g_clear_pointer(&file->opener, walk_unref);
    g_free(file);
}
