#include "actors/other-side.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "actors/choices.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/versions.h"

#define FIRST_FILES 8

static const char *below(const char *path)
{
    return path + strlen(world->source) + 1;
}

/* An absolute path, or NULL. */
static char *choose_existing(gboolean is_folder)
{
    g_autoptr(GPtrArray) items = files_list(world->source);
    const TreeItem *chosen = NULL;
    for (guint i = 0, count = 0; i < items->len; i++) {
        const TreeItem *item = items->pdata[i];
        if (item->is_folder == is_folder && !files_is_temporary(item->path) &&
            random_one_in((int)++count))
            chosen = item;
    }
    return chosen != NULL ? g_build_filename(world->source, chosen->path, NULL) : NULL;
}

static char *choose_place(gboolean is_folder)
{
    g_autofree char *folder = random_one_in(2) ? choose_existing(TRUE) : NULL;
    return g_build_filename(folder != NULL ? folder : world->source, choose_name(is_folder), NULL);
}

static Version *version_at(const char *path)
{
    g_autoptr(GBytes) content = files_read(AT_FDCWD, path);
    return content != NULL ? versions_identify(content) : NULL;
}

static void forfeit(Version *version)
{
    if (version != NULL)
        version->is_forfeited = TRUE;
}

static void put(const char *path, gboolean is_symlink)
{
    struct stat status = {0};
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return;
    forfeit(version_at(path));
    if (is_symlink || !S_ISREG(status.st_mode) || random_one_in(2))
        unlink(path);
    g_autoptr(GBytes) content = is_symlink ? choose_target() : versions_invent(choose_size());
    if (is_symlink)
        g_assert_no_errno(symlink(g_bytes_get_data(content, NULL), path));
    else
        files_write(path, content);
    g_assert_no_errno(lstat(path, &status));
    Version *version = versions_add(content, NULL);
    version->is_promised = TRUE;
    version->arrival = world->now;
    versions_note_stamp(version, files_mtime_ns(&status));
    trace(TRACE_STEPS, "other side: writes v%d (%zu bytes) to %s", version->number, version->size,
          below(path));
}

static void write_file(void)
{
    g_autofree char *path = random_one_in(2) ? choose_existing(FALSE) : NULL;
    if (path == NULL)
        path = choose_place(FALSE);
    put(path, random_one_in(24));
}

static void make_folder(void)
{
    g_autofree char *path = choose_place(TRUE);
    if (mkdir(path, 0755) == 0)
        trace(TRACE_STEPS, "other side: makes %s", below(path));
}

static void delete_file(void)
{
    g_autofree char *path = choose_existing(FALSE);
    if (path == NULL)
        return;
    forfeit(version_at(path));
    g_assert_no_errno(unlink(path));
    trace(TRACE_STEPS, "other side: deletes %s", below(path));
}

static void delete_folder(void)
{
    g_autofree char *folder = choose_existing(TRUE);
    if (folder == NULL)
        return;
    g_autoptr(GPtrArray) items = files_list(folder);
    for (guint i = 0; i < items->len; i++) {
        g_autofree char *path = g_build_filename(folder, ((TreeItem *)items->pdata[i])->path, NULL);
        if (!files_is_temporary(path))
            forfeit(version_at(path));
    }
    files_remove_below(folder);
    g_assert_no_errno(rmdir(folder));
    trace(TRACE_STEPS, "other side: deletes %s", below(folder));
}

static void move(void)
{
    gboolean is_folder = random_one_in(4);
    g_autofree char *from = choose_existing(is_folder);
    g_autofree char *to = choose_place(is_folder);
    Version *replaced = version_at(to);
    if (from == NULL || g_str_equal(from, to) || rename(from, to) != 0)
        return;
    forfeit(replaced);
    if (!is_folder)
        version_at(to)->arrival = world->now;
    trace(TRACE_STEPS, "other side: moves %s to %s", below(from), below(to));
}

void other_side_populate(void)
{
    make_folder();
    make_folder();
    for (int i = 0; i < FIRST_FILES; i++) {
        g_autofree char *path = choose_place(FALSE);
        put(path, FALSE);
    }
}

void other_side_act(void)
{
    static const Action actions[] = {
        {16, write_file}, {2, make_folder}, {4, delete_file}, {1, delete_folder}, {5, move}};
    g_auto(Atomic) atomic = atomic_begin();
    CHOOSE_ACTION(actions)->perform();
}
