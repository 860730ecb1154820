#include "hoard/local/release.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"

void release_file(Location *location, char *path)
{
    Hoard *hoard = location->hoard;
    char *released = local_released_path(location, path);
    transaction_move_on_commit(hoard, path, g_strdup(released));
    g_hash_table_insert(hoard->released, released, GUINT_TO_POINTER(++hoard->releases));
    location->listener->needs_sync(location->user_data);
}

static GStrv list_folders(Hoard *hoard)
{
    g_autoptr(GStrvBuilder) folders = g_strv_builder_new();
    for (guint i = 0; i < hoard->locations->len; i++) {
        g_autofree char *unsent = local_folder(hoard->locations->pdata[i], UNSENT_FOLDER);
        g_autofree char *copies = local_folder(hoard->locations->pdata[i], COPIES_FOLDER);
        g_strv_builder_add_many(folders, unsent, copies, NULL);
    }
    return g_strv_builder_end(folders);
}

/* Unless a later release has taken its name. */
static Result remove_released(Hoard *hoard, const char *path, guint newest)
{
    /* Held until after the lock, since freeing a large file takes long. */
    auto_fd file = open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    if (GPOINTER_TO_UINT(g_hash_table_lookup(hoard->released, path)) > newest ||
        !g_hash_table_remove(hoard->released, path))
        return RESULT_OK;
    return result_from_local(unlink(path) == 0 || errno == ENOENT ? 0 : errno);
}

Result release_sync(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    guint newest = hoard->releases;
    g_autofree gpointer *keys = g_hash_table_get_keys_as_array(hoard->released, NULL);
    g_auto(GStrv) paths = g_strdupv((char **)keys);
    g_auto(GStrv) folders = *paths != NULL ? list_folders(hoard) : g_new0(char *, 1);
    transaction_clear(&transaction);

    /* The names of the files that take their place come first too. */
    for (char **folder = folders; *folder != NULL; folder++) {
        int number = fd_sync_folder(*folder);
        RETURN_UNLESS_OK(result_from_local(number == ENOENT ? 0 : number));
    }
    RETURN_UNLESS_OK(hoard_sync(hoard));
    for (char **path = paths; *path != NULL; path++)
        RETURN_UNLESS_OK(remove_released(hoard, *path, newest));
    reserve_refill(hoard->reserve);
    return RESULT_OK;
}
