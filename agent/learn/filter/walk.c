#include "learn/filter/walk.h"

#include <string.h>

#include "learn/common/names.h"

#define PAUSE_US (5 * G_TIME_SPAN_SECOND)
#define SWEEP_PAUSE_US (30 * G_TIME_SPAN_SECOND) /* a backup may dwell on a large file */

/* Reading most of the files is a sweep from these sizes on. docs/filtering.md lists them. */
#define TREE_FOLDERS 3
#define TREE_FILES 8
#define FLAT_PICTURES 12
#define FLAT_FILES 64
#define FLAT_FILES_OF_STRANGERS 256
#define HABITUAL_FILES 3

/* Reading in this many folders is one, however few of their files are read. */
#define WIDE_FOLDERS 24

/* A person who leafs through a folder is slower. */
#define FILE_PACE_US G_TIME_SPAN_SECOND

#define HABITUAL_SWEEPS 2
#define STATS_FADING 0.9
#define BUILD_FILES_MAX 2000

static const char *const picture_extensions[] = {
    ".jpg", ".jpeg", ".png", ".gif", ".webp", ".heic", ".tif", ".tiff", ".raw", ".cr2",
    ".cr3", ".nef",  ".arw", ".dng", ".mp4",  ".mkv",  ".mov", ".avi",  ".pdf",
};

Walk *walk_new(const Access *listing, ProgramStats *stats)
{
    Walk *walk = g_rc_box_new0(Walk);
    walk->root = g_strdup(listing->path);
    walk->cursor = g_string_new(NULL);
    walk->stats = stats;
    walk->has_process = listing->pid != 0;
    if (stats != NULL) {
        stats->known *= STATS_FADING;
        stats->read *= STATS_FADING;
    }
    return walk;
}

Walk *walk_ref(Walk *walk)
{
    return g_rc_box_acquire(walk);
}

static void walk_clear(gpointer data)
{
    Walk *walk = data;
    g_free(walk->root);
    g_string_free(walk->cursor, TRUE);
}

void walk_unref(Walk *walk)
{
    g_rc_box_release_full(walk, walk_clear);
}

gboolean walk_goes_on(const Walk *walk, gint64 now_us)
{
    return now_us - walk->last_us <= (walk->is_sweep ? SWEEP_PAUSE_US : PAUSE_US);
}

static gboolean is_within(const char *path, const char *folder, gsize length)
{
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

gboolean walk_is_inside(const Walk *walk, const char *folder)
{
    return is_within(walk->cursor->str, folder, strlen(folder));
}

void walk_enter(Walk *walk, const Access *listing, Ruling ruling, gboolean is_new,
                gboolean is_child)
{
    walk->last_us = listing->time_us;
    walk->is_sweep |= ruling == RULING_CRAWLER;
    g_string_assign(walk->cursor, listing->path);
    if (!is_new)
        return;
    /* This folder was counted among its parent's entries, and is no file. */
    gint64 files = CLAMP(listing->size, 0, G_MAXINT) - (is_child ? 1 : 0);
    walk->known += files;
    if (walk->stats != NULL)
        walk->stats->known += (double)files;
    walk->repositories += names_marker(names_last(listing->path)) == MARKER_REPOSITORY;
}

static gboolean is_picture(const char *path)
{
    const char *extension = strrchr(names_last(path), '.');
    for (gsize i = 0; extension != NULL && i < G_N_ELEMENTS(picture_extensions); i++)
        if (g_ascii_strcasecmp(extension, picture_extensions[i]) == 0)
            return TRUE;
    return FALSE;
}

void walk_read(Walk *walk, const Access *access, gboolean is_first_in_folder)
{
    /* A person's own reads must not keep a walk going for ever. */
    if (walk->is_sweep || access->time_us - walk->last_us < FILE_PACE_US)
        walk->last_us = access->time_us;
    walk->read++;
    walk->folders_read += is_first_in_folder;
    walk->pictures += walk->pictures < FLAT_PICTURES && is_picture(access->path);
    if (walk->stats != NULL)
        walk->stats->read++;
}

gboolean walk_may_read_again(const Walk *walk, gint64 now_us)
{
    return walk->has_process && now_us - walk->last_us < FILE_PACE_US;
}

void walk_write(Walk *walk, const char *path)
{
    gsize parent_length = strrchr(walk->root, '/') - walk->root;
    walk->has_written |=
        is_within(path, walk->root, parent_length > 0 ? parent_length : strlen(walk->root));
}

static gboolean is_habitual(const ProgramStats *stats)
{
    return stats != NULL && stats->sweeps >= HABITUAL_SWEEPS && stats->read * 2 > stats->known;
}

gboolean walk_reads_too_much(const Walk *walk)
{
    if (walk->folders_read >= WIDE_FOLDERS)
        return TRUE;
    /* One that is still under way has listed more than it has had time to read. */
    if (walk->pictures >= FLAT_PICTURES && walk->read >= FLAT_FILES)
        return TRUE;
    if ((gint64)walk->read * 2 <= walk->known)
        return FALSE;
    return (walk->folders_read >= TREE_FOLDERS && walk->read >= TREE_FILES) ||
           walk->pictures >= FLAT_PICTURES ||
           walk->read >= (walk->has_process ? FLAT_FILES : FLAT_FILES_OF_STRANGERS) ||
           (is_habitual(walk->stats) && walk->read >= HABITUAL_FILES);
}

void walk_judge(Walk *walk, gboolean is_in_project)
{
    gboolean makes_something = walk->has_written && walk->read <= BUILD_FILES_MAX;
    walk->is_sweep = walk->repositories >= 2 || !(is_in_project || makes_something);
    if (walk->is_sweep && walk->stats != NULL)
        walk->stats->sweeps++;
}
