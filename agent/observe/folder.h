/*
 * The known directories, as one tree from "/". Each stores only its own name, so renaming a
 * directory is one step however much lies below it. No I/O; the caller locks.
 */
#pragma once

#include <glib.h>

typedef struct Folder Folder;
typedef struct Volume Volume;

struct Folder {
    Folder *parent; /* NULL for "/", and once removed */
    Folder *first_child;
    Folder *next;
    Folder *previous;
    char *name;
    guint8 *key;    /* a FolderKey without its unused bytes; NULL unless marked */
    Volume *volume; /* NULL for one that is not observed */
    guint32 entries;
    guint32 visits;
    guint32 visited_round; /* the reader's round when a marker last looked */
    guint references : 24;
    guint is_listed : 1; /* `entries` is known */
    guint is_anchor : 1; /* a root, a mount point or a skipped folder; it stays in the tree */
    guint is_queued : 1;
    guint wants_rescan : 1; /* look below it even if its mark is in place */
};

typedef struct {
    Folder *top;
    GHashTable *by_name;
} FolderTree;

void folder_tree_init(FolderTree *tree);
void folder_tree_clear(FolderTree *tree);

/* A reference keeps the memory of a folder that leaves the tree. */
Folder *folder_ref(Folder *folder);
void folder_unref(Folder *folder);

/* NULL if there is none. */
Folder *folder_find(const FolderTree *tree, Folder *parent, const char *name);

/* These add what is missing. */
Folder *folder_ensure(FolderTree *tree, Folder *parent, const char *name);
Folder *folder_ensure_path(FolderTree *tree, const char *path);

/* `folder` must have no children. */
void folder_remove(FolderTree *tree, Folder *folder);

/* The new name must be free, and not below `folder`. */
void folder_move(FolderTree *tree, Folder *folder, Folder *parent, const char *name);

/* Whether `inner` is `outer` or below it. */
gboolean folder_is_within(const Folder *inner, const Folder *outer);

/* `folder` and all below it, parents before children. Holds no references. */
GPtrArray *folder_collect(Folder *folder);

/* Sets `path` to that of `name` in `folder`, or of `folder` if `name` is NULL. */
void folder_write_path(const Folder *folder, const char *name, GString *path);
char *folder_dup_path(const Folder *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Folder, folder_unref)
