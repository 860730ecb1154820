#include "service/features/history/replay.h"

#include "base/dirs.h"
#include "base/log.h"
#include "history/archive.h"
#include "hoard/index/catalog.h"
#include "hoard/index/location.h"
#include "hoard/index/watched-folders.h"
#include "service/core/errors.h"

typedef struct {
    gint64 size; /* the present one, or else the first that was recorded */
    gboolean was_made;
} UsedFile;

struct Replay {
    GCancellable *cancellable;
    Catalog *catalog;
    GPtrArray *locations;
    GStrv watched;
    GHashTable *used; /* path → UsedFile */
    gint64 first_us;  /* -1 if there is no history */
    gint64 last_us;

    gboolean with_watched;
    AccessFunc func;
    gpointer user_data;
};

gboolean replay_archive(gboolean (*func)(const Access *access, gpointer user_data),
                        gpointer user_data, GError **error)
{
    g_autofree char *path = dirs_data_path("history.db");
    return archive_read(path, func, user_data, error);
}

static gboolean goes_on(const Replay *replay)
{
    return !g_cancellable_is_cancelled(replay->cancellable);
}

static gboolean is_about_a_file(const Access *access)
{
    return access->path != NULL && access->op != ACCESS_READDIR &&
           !(access->flags & ACCESS_FLAG_FOLDER);
}

static void note_file(Replay *replay, const char *path, gint64 size, gboolean is_made)
{
    UsedFile *file = g_hash_table_lookup(replay->used, path);
    if (file == NULL) {
        CatalogEntry entry;
        file = g_new(UsedFile, 1);
        *file = (UsedFile){ACCESS_SIZE_UNKNOWN, is_made};
        if (replay->catalog->find(replay->catalog, path, &entry))
            file->size = (gint64)entry.size;
        g_hash_table_insert(replay->used, g_strdup(path), file);
    }
    if (file->size == ACCESS_SIZE_UNKNOWN)
        file->size = size;
}

static gboolean survey(const Access *access, gpointer data)
{
    Replay *replay = data;
    if (replay->first_us < 0)
        replay->first_us = access->time_us;
    replay->last_us = access->time_us;
    if (is_about_a_file(access)) {
        note_file(replay, access->path, access->size, access->op == ACCESS_CREATE);
        if (access->target != NULL)
            note_file(replay, access->target, access->size, TRUE);
    }
    return goes_on(replay);
}

Replay *replay_new(Core *core, GCancellable *cancellable, GError **error)
{
    g_autoptr(Replay) replay = g_new0(Replay, 1);
    core_catch_up(core);
    replay->cancellable = g_object_ref(cancellable);
    replay->catalog = index_catalog_new(core->hoard);
    replay->locations = locations_list(core->hoard);
    replay->used = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    replay->first_us = replay->last_us = -1;
    g_auto(Transaction) transaction = transaction_begin(core->hoard);
    replay->watched = watched_folders_list(core->hoard);
    if (!commit_read(&transaction, error))
        return NULL;
    return replay_archive(survey, replay, error) ? g_steal_pointer(&replay) : NULL;
}

void replay_free(Replay *replay)
{
    g_object_unref(replay->cancellable);
    if (replay->catalog != NULL)
        log_failure("reading the index", index_catalog_free(replay->catalog));
    g_ptr_array_unref(replay->locations);
    g_strfreev(replay->watched);
    g_hash_table_unref(replay->used);
    g_free(replay);
}

GTimeSpan replay_span(const Replay *replay)
{
    return replay->last_us - replay->first_us;
}

static gboolean is_left_out(const Replay *replay, const char *path)
{
    if (replay->with_watched || path == NULL)
        return FALSE;
    const char *root = replay->catalog->root_of(replay->catalog, path);
    return root != NULL && g_strv_contains((const char *const *)replay->watched, root);
}

static void put_existence(const Replay *replay, const char *path, gint64 size)
{
    Access access = {replay->first_us, ACCESS_EXISTS, .size = size, .path = path};
    replay->func(&access, replay->user_data);
}

static gboolean put_unused(const CatalogEntry *entry, gpointer data)
{
    const Replay *replay = data;
    if (!g_hash_table_contains(replay->used, entry->path))
        put_existence(replay, entry->path, (gint64)entry->size);
    return goes_on(replay);
}

static void put_used(gpointer path, gpointer value, gpointer data)
{
    const Replay *replay = data;
    const UsedFile *file = value;
    if (!file->was_made && replay->catalog->root_of(replay->catalog, path) != NULL &&
        !is_left_out(replay, path))
        put_existence(replay, path, file->size);
}

static gboolean put_access(const Access *access, gpointer data)
{
    const Replay *replay = data;
    Access sized = *access;
    if (sized.size == ACCESS_SIZE_UNKNOWN && is_about_a_file(access)) {
        const UsedFile *file = g_hash_table_lookup(replay->used, access->path);
        sized.size = file != NULL ? file->size : ACCESS_SIZE_UNKNOWN;
    }
    if (!is_left_out(replay, access->path))
        replay->func(&sized, replay->user_data);
    return goes_on(replay);
}

gboolean replay_run(Replay *replay, gboolean with_watched, AccessFunc func, gpointer user_data,
                    GError **error)
{
    if (replay->first_us < 0)
        return TRUE;
    replay->with_watched = with_watched || replay->locations->len == 0;
    replay->func = func;
    replay->user_data = user_data;
    for (guint i = 0; i < replay->locations->len; i++) {
        const Location *location = replay->locations->pdata[i];
        replay->catalog->list(replay->catalog, location->source_path, TRUE, put_unused, replay);
    }
    g_hash_table_foreach(replay->used, put_used, replay);
    return replay_archive(put_access, replay, error) &&
           check_not_cancelled(replay->cancellable, error) &&
           free_catalog(g_steal_pointer(&replay->catalog), error);
}
