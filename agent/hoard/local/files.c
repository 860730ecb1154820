#include "hoard/local/files.h"

#include <dirent.h>
#include <errno.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/path.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DIR, closedir)

char *local_folder(const Location *location, const char *name)
{
    return path_join(location->data_path, name);
}

char *local_copy_path(const Location *location, const Node *node)
{
    return g_strdup_printf("%s/" COPIES_FOLDER "/%" G_GINT64_FORMAT "-%s", location->data_path,
                           node->id, node->digest.hex);
}

char *local_unsent_path(const Location *location, gint64 id, const char *suffix)
{
    return g_strdup_printf("%s/" UNSENT_FOLDER "/%" G_GINT64_FORMAT "%s", location->data_path, id,
                           suffix);
}

char *local_content_path(const Location *location, const Node *node)
{
    return node->copy == COPY_UNSENT ? local_unsent_path(location, node->id, "")
                                     : local_copy_path(location, node);
}

char *local_released_path(const Location *location, const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    return g_build_filename(location->data_path, RELEASED_FOLDER, name, NULL);
}

char *local_partial_path(const Location *location)
{
    g_autofree char *name = g_uuid_string_random();
    return g_build_filename(location->data_path, PARTIAL_FOLDER, name, NULL);
}

Result local_sync_folder(const Location *location, const char *name)
{
    g_autofree char *path = local_folder(location, name);
    return result_from_local(fd_sync_folder(path));
}

Result local_list_folder(const Location *location, const char *name, GStrv *names)
{
    g_autofree char *path = local_folder(location, name);
    g_autoptr(DIR) folder = opendir(path);
    if (folder == NULL)
        return result_from_local(errno);
    g_autoptr(GStrvBuilder) found = g_strv_builder_new();
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (entry == NULL)
            break;
        if (!g_str_equal(entry->d_name, ".") && !g_str_equal(entry->d_name, ".."))
            g_strv_builder_add(found, entry->d_name);
    }
    RETURN_UNLESS_OK(result_from_local(errno));
    *names = g_strv_builder_end(found);
    return RESULT_OK;
}

static Result check_not_stopped(const void *piece, gsize length, gint64 offset, gpointer stop)
{
    return g_cancellable_is_cancelled(stop) ? RESULT_CANCELLED : RESULT_OK;
}

Result local_digest(int fd, GCancellable *stop, Digest *digest)
{
    return digest_file(fd, SIDE_LOCAL, check_not_stopped, stop, digest);
}

static void empty_folder(const Location *location, const char *name)
{
    g_auto(GStrv) entries = NULL;
    if (!result_is_ok(local_list_folder(location, name, &entries)))
        return;
    for (char **entry = entries; *entry != NULL; entry++) {
        g_autofree char *path = g_build_filename(location->data_path, name, *entry, NULL);
        unlink(path);
    }
}

static const char *const folders[] = {COPIES_FOLDER, PARTIAL_FOLDER, RELEASED_FOLDER,
                                      UNSENT_FOLDER};

Result local_prepare_folders(const Location *location)
{
    empty_folder(location, PARTIAL_FOLDER);
    for (gsize i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = local_folder(location, folders[i]);
        while (g_mkdir_with_parents(path, 0700) != 0) {
            int number = errno;
            if (number != ENOSPC || !reserve_spend(location->hoard->reserve))
                return result_from_local(number);
        }
    }
    /* A file that is synced is still lost with a folder above it that is not. */
    RETURN_UNLESS_OK(local_sync_folder(location, ""));
    RETURN_UNLESS_OK(local_sync_folder(location, ".."));
    return local_sync_folder(location, "../..");
}

void local_delete_folders(const Location *location)
{
    for (gsize i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = local_folder(location, folders[i]);
        if (!g_str_equal(folders[i], UNSENT_FOLDER))
            empty_folder(location, folders[i]);
        rmdir(path);
    }
    rmdir(location->data_path);
}
