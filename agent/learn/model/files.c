#include "learn/model/files.h"

#include <math.h>

#include "learn/common/path-hash.h"

/* A file's share is taken over about this many references. */
#define SHARE_SPAN 5000.0F

static void index_path(Files *files, FileId id)
{
    char *path = files_get(files, id)->path;
    if (path != NULL)
        g_hash_table_insert(files->ids, path, GUINT_TO_POINTER(id + 1));
}

static void set_path(Files *files, FileId id, const char *path)
{
    FileRecord *record = files_get(files, id);
    if (record->path != NULL)
        g_hash_table_remove(files->ids, record->path);
    g_free(record->path);
    record->path = g_strdup(path);
    index_path(files, id);
}

void files_init(Files *files)
{
    *files = (Files){
        .records = g_array_new(FALSE, FALSE, sizeof(FileRecord)),
        .ids = g_hash_table_new(path_hash, g_str_equal),
    };
}

void files_clear(Files *files)
{
    for (FileId id = 0; id < files->records->len; id++)
        g_free(files_get(files, id)->path);
    g_array_unref(files->records);
    g_hash_table_unref(files->ids);
}

FileId files_find(const Files *files, const char *path)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(files->ids, path)) - 1;
}

FileId files_append(Files *files, const FileRecord *record)
{
    FileId id = files->records->len;
    g_array_append_vals(files->records, record, 1);
    index_path(files, id);
    files->deleted += record->deletion != 0;
    return id;
}

static void revive(Files *files, FileId id)
{
    FileRecord *record = files_get(files, id);
    files->deleted -= record->deletion != 0;
    record->deletion = 0;
}

FileId files_intern(Files *files, const char *path)
{
    FileId id = files_find(files, path);
    if (id == FILE_NONE)
        return files_append(files, &(FileRecord){.path = g_strdup(path)});
    revive(files, id);
    return id;
}

float files_share(const Files *files, FileId id)
{
    const FileRecord *record = files_get(files, id);
    return record->share * expf(-(float)(files->references - record->last_reference) / SHARE_SPAN);
}

double files_expected_use(const FileRecord *record, gint64 now_us, const LearnParams *params)
{
    double age_us = MAX((double)now_us - (double)record->last_used_us, 0);
    return record->visits * exp2(-age_us / (double)params->half_life_us);
}

void files_count_use(Files *files, FileId id, gint64 time_us, const LearnParams *params)
{
    FileRecord *record = files_get(files, id);
    if (record->visits == 0 || time_us - record->last_used_us >= params->visit_us)
        record->visits = (float)files_expected_use(record, time_us, params) + 1;
    record->last_used_us = MAX(record->last_used_us, time_us);
    record->share = files_share(files, id) + 1 / SHARE_SPAN;
    record->last_reference = ++files->references;
}

void files_delete(Files *files, FileId id, gint64 time_us)
{
    FileRecord *record = files_get(files, id);
    files->deleted += record->deletion == 0;
    record->deletion = ++files->deletions;
    record->last_used_us = time_us;
}

void files_rename(Files *files, FileId id, const char *target, gint64 time_us)
{
    FileId replaced = files_find(files, target);
    if (replaced == id)
        return;
    if (replaced < id) {
        files_delete(files, id, time_us);
        revive(files, replaced);
        return;
    }
    if (replaced != FILE_NONE) {
        files_delete(files, replaced, time_us);
        set_path(files, replaced, NULL);
    }
    set_path(files, id, target);
    revive(files, id);
}

FileId *files_purge(Files *files, FileTest goes, gconstpointer data)
{
    FileId *new_ids = g_new(FileId, files->records->len);
    FileId count = 0;
    g_hash_table_remove_all(files->ids);
    for (FileId id = 0; id < files->records->len; id++) {
        FileRecord record = *files_get(files, id);
        if (goes(files, &record, data)) {
            g_free(record.path);
            files->deleted -= record.deletion != 0;
            new_ids[id] = FILE_NONE;
            continue;
        }
        *files_get(files, count) = record;
        index_path(files, count);
        new_ids[id] = count++;
    }
    g_array_set_size(files->records, count);
    return new_ids;
}
