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

#define DRAFT_NOTE "unfinished"
#define COPY_STEP ((gsize)1 << 30)
#define COMPARE_STEP ((gsize)1 << 16)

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
    if (path == NULL || !stays_inside(path)) {
        g_free(path);
        path = g_strdup(name);
    }
    if (!g_str_has_suffix(name, DRAFT_SUFFIX))
        return g_steal_pointer(&path);
    char *slash = strrchr(path, '/');
    g_autofree char *marked = path_name_with_note(slash != NULL ? slash + 1 : path, DRAFT_NOTE);
    *(slash != NULL ? slash : path) = '\0';
    return path_join(path, marked);
}

static char *numbered(const char *name, int number)
{
    g_autofree char *note = g_strdup_printf("%d", number);
    return number == 1 ? g_strdup(name) : path_name_with_note(name, note);
}

gboolean salvage_is_draft_name(const char *name)
{
    return strstr(name, "(" DRAFT_NOTE ")") != NULL;
}

/* The name alone must tell a draft from saved work, whatever the user called the file. */
static char *set_aside_name(const char *file, const char *name, int number)
{
    if (!g_str_has_suffix(file, DRAFT_SUFFIX)) {
        g_autoptr(GString) plain = g_string_new(name);
        g_string_replace(plain, "(" DRAFT_NOTE ")", "[" DRAFT_NOTE "]", 0);
        return numbered(plain->str, number);
    }
    g_autofree char *candidate = numbered(name, number);
    if (salvage_is_draft_name(candidate))
        return g_steal_pointer(&candidate);
    /* The number has pushed the note out of a long name. */
    g_autofree char *notes = g_strdup_printf(DRAFT_NOTE ") (%d", number);
    return path_name_with_note(name, notes);
}

/* Some network file systems cannot sync a folder, and have no need to. */
static int sync_folder(int folder)
{
    return fsync(folder) == 0 || errno == EINVAL ? 0 : errno;
}

static int make_folder(int parent, const char *name)
{
    if (mkdirat(parent, name, S_IRWXU) != 0)
        return errno == EEXIST ? 0 : errno;
    return sync_folder(parent);
}

/* Opens a folder, made with its parents if need be. Returns a negated errno on failure. */
static int open_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0 || errno != ENOENT)
        return folder >= 0 ? folder : -errno;
    g_autofree char *parent_path = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    auto_fd parent = open_folder(parent_path);
    int error = parent < 0 ? -parent : make_folder(parent, name);
    if (error != 0)
        return -error;
    folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder >= 0 ? folder : -errno;
}

/* Steps into a folder, made if need be, and around whatever else has its name. */
static int enter(int *folder, const char *name, GString *path)
{
    for (int number = 1;; number++) {
        g_autofree char *candidate = numbered(name, number);
        int error = make_folder(*folder, candidate);
        if (error != 0)
            return error;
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

static gboolean have_same_content(int first, int second)
{
    g_autofree char *one = g_malloc(COMPARE_STEP);
    g_autofree char *other = g_malloc(COMPARE_STEP);
    for (gint64 offset = 0;; offset += (gint64)COMPARE_STEP) {
        gssize count = fd_read_at(first, one, COMPARE_STEP, offset);
        if (count < 0 || fd_read_at(second, other, COMPARE_STEP, offset) != count ||
            memcmp(one, other, count) != 0)
            return FALSE;
        if (count == 0)
            return TRUE;
    }
}

/* EEXIST unless `name` is a copy from an earlier time. */
static int accept_earlier_copy(int from, const struct stat *status, int folder, const char *name)
{
    auto_fd earlier = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    struct stat found;
    if (earlier < 0 || fstat(earlier, &found) != 0 || !S_ISREG(found.st_mode) ||
        found.st_size != status->st_size || !have_same_content(from, earlier))
        return EEXIST;
    return fsync(earlier) == 0 ? 0 : errno;
}

static int copy_file(const char *file, int folder, const char *name)
{
    auto_fd from = open(file, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (from < 0 || fstat(from, &status) != 0)
        return errno;
    auto_fd to =
        openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, status.st_mode & S_IRWXU);
    if (to < 0)
        return errno == EEXIST ? accept_earlier_copy(from, &status, folder, name) : errno;
    int error = copy_content(from, to, &status);
    /* Some network file systems report a failed write only here. */
    if (close(g_steal_fd(&to)) != 0 && error == 0)
        error = errno;
    if (error != 0)
        unlinkat(folder, name, 0);
    return error;
}

static int copy_symlink(const char *target, int folder, const char *name)
{
    if (symlinkat(target, folder, name) == 0)
        return 0;
    if (errno != EEXIST)
        return errno;
    char found[PATH_MAX] = "";
    return readlinkat(folder, name, found, sizeof found - 1) >= 0 && g_str_equal(found, target)
               ? 0
               : EEXIST;
}

/* As through a bind mount. It would pass for an earlier copy of itself. */
static gboolean is_same_file(const char *file, int folder, const char *name)
{
    struct stat one;
    struct stat other;
    return lstat(file, &one) == 0 && fstatat(folder, name, &other, AT_SYMLINK_NOFOLLOW) == 0 &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

static int copy(const char *file, int folder, const char *name)
{
    if (is_same_file(file, folder, name))
        return EEXIST;
    g_autofree char *target = g_file_read_link(file, NULL);
    int error = target != NULL ? copy_symlink(target, folder, name) : copy_file(file, folder, name);
    return error != 0 ? error : sync_folder(folder);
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
    auto_fd parent = open_folder(folder);
    if (parent < 0)
        return -parent;
    g_autoptr(GString) parent_path = g_string_new(folder);
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    char **name = names;
    int error = 0;
    for (; error == 0 && name[1] != NULL; name++)
        error = enter(&parent, *name, parent_path);
    if (error != 0)
        return error;

    for (int number = 1;; number++) {
        g_autofree char *candidate =
            moves ? set_aside_name(file, *name, number) : numbered(*name, number);
        error = moves ? move(file, parent, candidate) : copy(file, parent, candidate);
        if (error == 0 && written != NULL)
            *written = path_join(parent_path->str, candidate);
        if (error != EEXIST)
            return error;
    }
}
