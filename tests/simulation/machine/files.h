/* The test's own look at real files. Nothing else runs meanwhile. */
#pragma once

#include <glib.h>
#include <sys/stat.h>

/* A name in a tree, on a disk or in the view. */
typedef struct {
    char *path; /* below the tree's root */
    gboolean is_folder;
} TreeItem;

/* TreeItems, sorted by path. */
GPtrArray *files_list(const char *root);

/* The content of a file or the target of a symlink; NULL if there is neither. */
GBytes *files_read(int folder, const char *path);

void files_write(const char *path, GBytes *content);

/* Leaves `root` itself. */
void files_remove_below(const char *root);

gint64 files_mtime_ns(const struct stat *status);

/* The last part of a path. */
const char *files_name(const char *path);

/* Whether the name is one that the agent uploads to. */
gboolean files_is_temporary(const char *path);
