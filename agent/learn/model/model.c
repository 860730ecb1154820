#include "learn/model/model.h"

#include <stdlib.h>
#include <string.h>

#include "learn/common/names.h"

/* In a short history every file has a large share, and so has any file in one busy sitting. */
#define FREQUENT_SHARE 0.01F
#define FREQUENT_AMONG_FILES 400
#define FREQUENT_VISITS 2.5F

#define DOT_FILE_BYTES (256 << 10)

Model *model_new(const LearnParams *params)
{
    g_assert(params->neighbours > 0 && params->neighbours <= NEIGHBOURS_MAX && params->window > 0);
    Model *model = g_new0(Model, 1);
    model->params = *params;
    model->rules = rules_new_default();
    files_init(&model->files);
    model->rows = g_array_new(FALSE, TRUE, sizeof(Neighbours));
    model->streams = streams_new(&model->params);
    model->last_deleted = g_string_new(NULL);
    model->logs = g_new(guint16, params->window + 1);
    for (guint distance = 0; distance <= params->window; distance++)
        model->logs[distance] = neighbours_log(distance);
    return model;
}

void model_free(Model *model)
{
    rules_unref(model->rules);
    files_clear(&model->files);
    g_array_unref(model->rows);
    streams_free(model->streams);
    g_string_free(model->last_deleted, TRUE);
    g_free(model->logs);
    g_free(model);
}

void model_set_rules(Model *model, Rules *rules)
{
    g_autoptr(Rules) former = model->rules;
    model->rules = rules_ref(rules);
}

static FileId refer(Model *model, const Access *access, const char *path)
{
    Files *files = &model->files;
    FileId id = files_intern(files, path);
    if (id == model->rows->len)
        g_array_set_size(model->rows, id + 1);
    neighbours_begin_use(model_row(model, id), id, files, &model->params);
    files_count_use(files, id, access->time_us, &model->params);
    usage_note(&files_get(files, id)->usage, access->time_us, access->op == ACCESS_CREATE);
    if (model_is_frequent(model, id))
        return id;

    guint count;
    const Sample *samples = streams_refer(model->streams, access->pid, id, access->time_us, &count);
    for (guint i = 0; i < count; i++)
        neighbours_sample(model_row(model, samples[i].from), id, model->logs[samples[i].distance],
                          files, &model->params);
    return id;
}

static void purge(Model *model, FileTest goes, gconstpointer data)
{
    Files *files = &model->files;
    g_autofree FileId *new_ids = files_purge(files, goes, data);
    for (FileId id = 0; id < model->rows->len; id++) {
        if (new_ids[id] == FILE_NONE)
            continue;
        neighbours_renumber(model_row(model, id), new_ids);
        *model_row(model, new_ids[id]) = *model_row(model, id);
    }
    g_array_set_size(model->rows, files->records->len);
    streams_renumber(model->streams, new_ids);
}

static gboolean is_below(const char *path, const char *folder, gsize folder_length)
{
    return strncmp(path, folder, folder_length) == 0 && path[folder_length] == '/';
}

static gboolean is_long_gone(const Files *files, const FileRecord *record, gconstpointer kept)
{
    return record->deletion != 0 && files->deletions - record->deletion >= *(const guint *)kept;
}

/* In batches, since it renumbers every row. */
static void purge_if_due(Model *model)
{
    const Files *files = &model->files;
    if (files->deleted > 2 * model->params.kept_deletions + files->records->len / 8)
        purge(model, is_long_gone, &model->params.kept_deletions);
}

static gboolean is_forgotten(const Files *files, const FileRecord *record, gconstpointer paths)
{
    if (paths == NULL || record->path == NULL)
        return TRUE;
    for (const char *const *path = paths; *path != NULL; path++)
        if (names_is_within(record->path, *path))
            return TRUE;
    return FALSE;
}

void model_forget(Model *model, const char *const *paths)
{
    purge(model, is_forgotten, paths);
    g_string_truncate(model->last_deleted, 0);
}

static gboolean is_older(const Files *files, const FileRecord *record, gconstpointer age)
{
    return files->references - record->last_reference >= *(const guint32 *)age;
}

static int compare_ages(const void *first, const void *second)
{
    guint32 one = *(const guint32 *)first, other = *(const guint32 *)second;
    return (one > other) - (one < other);
}

void model_shrink(Model *model, guint count)
{
    if (model->rows->len <= count)
        return;
    g_autofree guint32 *ages = g_new(guint32, model->rows->len);
    for (FileId id = 0; id < model->rows->len; id++)
        ages[id] = model->files.references - files_get(&model->files, id)->last_reference;
    qsort(ages, model->rows->len, sizeof *ages, compare_ages);
    purge(model, is_older, &ages[count]);
}

/* A folder that is renamed, or moved out of sight, comes as one access for all its files. */
static void learn_folder(Model *model, const Access *access)
{
    if (access->op != ACCESS_RENAME && access->op != ACCESS_DELETE)
        return;
    gsize length = strlen(access->path);
    /* One that has just been emptied file by file needs no search. */
    if (access->op == ACCESS_DELETE && is_below(model->last_deleted->str, access->path, length))
        return;
    for (FileId id = 0; id < model->rows->len; id++) {
        const FileRecord *record = files_get(&model->files, id);
        if (record->deletion != 0 || !is_below(record->path, access->path, length))
            continue;
        if (access->op == ACCESS_DELETE) {
            files_delete(&model->files, id, access->time_us);
        } else {
            g_autofree char *target = g_strconcat(access->target, record->path + length, NULL);
            files_rename(&model->files, id, target, access->time_us);
        }
    }
}

static void end_lifetime(Model *model, const Access *access)
{
    FileId id = files_find(&model->files, access->path);
    if (id == FILE_NONE)
        return;
    streams_close(model->streams, access->pid, id);
    if (access->op == ACCESS_DELETE)
        files_delete(&model->files, id, access->time_us);
    else if (access->op == ACCESS_RENAME)
        files_rename(&model->files, id, access->target, access->time_us);
}

static void learn_file(Model *model, const Access *access)
{
    switch (access->op) {
    case ACCESS_OPEN:
    case ACCESS_EXEC: {
        FileId id = refer(model, access, access->path);
        /* No close follows a failed open, and no exit an unknown process's exec. */
        if (!(access->flags & ACCESS_FLAG_MISSED) && !model_is_frequent(model, id) &&
            (access->op == ACCESS_OPEN || access->pid != 0))
            streams_open(model->streams, access->pid, id);
        break;
    }
    case ACCESS_USE:
        streams_close(model->streams, access->pid, refer(model, access, access->path));
        break;
    case ACCESS_CREATE:
    case ACCESS_STAT:
        refer(model, access, access->path);
        break;
    case ACCESS_RENAME:
    case ACCESS_CLOSE:
    case ACCESS_DELETE:
        end_lifetime(model, access);
        break;
    default:
        break;
    }
}

void model_learn(Model *model, const Access *access)
{
    if (access->op == ACCESS_FORK)
        streams_fork(model->streams, access->pid, access->child_pid, access->time_us);
    else if (access->op == ACCESS_EXIT)
        streams_exit(model->streams, access->pid);
    else if (access->path == NULL || (access->op == ACCESS_RENAME && access->target == NULL))
        return;
    else if (!(access->flags & ACCESS_FLAG_FOLDER))
        learn_file(model, access);
    else
        learn_folder(model, access);
    g_string_assign(model->last_deleted, access->op == ACCESS_DELETE ? access->path : "");
    purge_if_due(model);
}

double model_distance(const Model *model, const char *from, const char *to)
{
    FileId id = files_find(&model->files, from);
    if (id == FILE_NONE)
        return -1;
    int slot = neighbours_find(model_row(model, id), files_find(&model->files, to));
    return slot < 0 ? -1 : neighbours_distance(model_row(model, id), slot);
}

gboolean model_is_frequent(const Model *model, FileId id)
{
    const FileRecord *record = files_get(&model->files, id);
    return record->share > FREQUENT_SHARE && record->visits > FREQUENT_VISITS &&
           model->rows->len >= FREQUENT_AMONG_FILES &&
           files_share(&model->files, id) > FREQUENT_SHARE;
}

gboolean model_is_critical(const Model *model, const char *path, const char *root, guint64 size)
{
    /* A project's own dot files go with the project. Those at a source's top belong to none. */
    gsize length = root != NULL && root[1] != '\0' ? strlen(root) : 0;
    gboolean is_setting = root != NULL && is_below(path, root, length) && path[length + 1] == '.' &&
                          size <= DOT_FILE_BYTES;
    if (!is_setting && !rules_name_critical_files(model->rules))
        return FALSE;
    Ruling ruling = rules_on_hoarding(model->rules, path);
    if (ruling != RULING_NONE)
        return ruling == RULING_CRITICAL;
    return is_setting && rules_on_learning(model->rules, path) != RULING_IGNORE &&
           !names_is_temporary(path);
}
