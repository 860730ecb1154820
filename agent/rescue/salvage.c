#include "rescue/salvage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/fd.h"
#include "base/path.h"

#define COPY_STEP ((gsize)1 << 30)

char *salvage_rescued_folder(void)
{
    return dirs_data_path("rescued");
}

static gboolean stays_inside(const char *path)
{
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    for (char **name = names; *name != NULL; name++) {
        if (**name == '\0' || g_str_equal(*name, ".") || g_str_equal(*name, ".."))
            return FALSE;
    }
    return names[0] != NULL;
}

char *salvage_label(const char *unsent_folder, const char *name)
{
    g_autofree char *link =
        g_strdup_printf("%s/%.*s" LABEL_SUFFIX, unsent_folder, (int)strcspn(name, "."), name);
    g_autofree char *path = g_file_read_link(link, NULL);
    if (path == NULL || !stays_inside(path))
        return g_strdup(name);
    if (!g_str_has_suffix(name, DRAFT_SUFFIX))
        return g_steal_pointer(&path);
    char *slash = strrchr(path, '/');
    g_autofree char *marked = path_name_with_note(slash != NULL ? slash + 1 : path, "unfinished");
    *(slash != NULL ? slash : path) = '\0';
    return path_join(path, marked);
}

static char *numbered(const char *name, int number)
{
    g_autofree char *note = g_strdup_printf("%d", number);
    return number == 1 ? g_strdup(name) : path_name_with_note(name, note);
}

/* Steps into a folder, made if need be, and around whatever else has its name. */
static int enter(int *folder, const char *name, GString *path)
{
    for (int number = 1;; number++) {
        g_autofree char *candidate = numbered(name, number);
        if (mkdirat(*folder, candidate, S_IRWXU) != 0 && errno != EEXIST)
            return errno;
        int next = openat(*folder, candidate, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (next >= 0) {
            fd_clear(folder);
            *folder = next;
            g_string_append_printf(path, "/%s", candidate);
            return 0;
        }
        if (errno != ENOTDIR && errno != ELOOP)
            return errno;
    }
}

static int copy_content(int from, int to, const struct stat *status)
{
    gssize count = 0;
    while ((count = sendfile(to, from, NULL, COPY_STEP)) > 0)
        continue;
    if (count < 0)
        return errno;
    futimens(to, (struct timespec[]){status->st_atim, status->st_mtim});
    return fsync(to) == 0 ? 0 : errno;
}

static int copy(const char *file, int folder, const char *name)
{
    g_autofree char *target = g_file_read_link(file, NULL);
    if (target != NULL)
        return symlinkat(target, folder, name) == 0 ? 0 : errno;
    auto_fd from = open(file, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (from < 0 || fstat(from, &status) != 0)
        return errno;
    auto_fd to =
        openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, status.st_mode & S_IRWXU);
    if (to < 0)
        return errno;
    int error = copy_content(from, to, &status);
    if (error != 0)
        unlinkat(folder, name, 0);
    return error;
}

static int move(const char *file, int folder, const char *name)
{
    return linkat(AT_FDCWD, file, folder, name, 0) == 0 && fsync(folder) == 0 && unlink(file) == 0
               ? 0
               : errno;
}

int salvage_file(const char *file, const char *folder, const char *path, gboolean moves,
                 char **written)
{
    auto_fd parent = g_mkdir_with_parents(folder, S_IRWXU) == 0
                         ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                         : -1;
    if (parent < 0)
        return errno;
    g_autoptr(GString) parent_path = g_string_new(folder);
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    char **name = names;
    int error = 0;
    for (; error == 0 && name[1] != NULL; name++)
        error = enter(&parent, *name, parent_path);
    if (error != 0)
        return error;

    for (int number = 1;; number++) {
        g_autofree char *candidate = numbered(*name, number);
        error = moves ? move(file, parent, candidate) : copy(file, parent, candidate);
        if (error == 0 && written != NULL)
            *written = path_join(parent_path->str, candidate);
        if (error != EEXIST)
            return error;
    }
}
