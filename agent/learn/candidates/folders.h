/* The folders above used files, and what their layout says about projects. For one plan. */
#pragma once

#include "learn/common/catalog.h"
#include "learn/common/names.h"
#include "learn/common/relations.h"

typedef struct Folders Folders;
typedef struct Folder Folder;

struct Folder {
    char *path;
    Folder *parent; /* NULL for a source or a watched folder */
    guint depth;
    gboolean has_used_file; /* directly in it */
    guint used_below;       /* files, at any depth */
    gboolean is_catch_all;  /* by its name */

    /* Private: worked out on demand. */
    GPtrArray *subfolders;
    Marker marker;
    gboolean is_local;
    gboolean has_repository_folder;
    guint catch_alls; /* among its subfolders */
    gboolean knows_container;
    gboolean is_container;
    gboolean knows_top;
    Folder *top;
    Folder *home;
};

Folders *folders_new(Catalog *catalog);
void folders_free(Folders *folders);

/* The folder that holds a used file. Note all such files before asking for a home. */
Folder *folders_note_file(Folders *folders, const char *path);

/* The top of the repository or build tree that holds `folder`, or NULL. */
Folder *folders_project_top(Folders *folders, Folder *folder);

/* The widest folder around this one that looks like one piece of work, going by names and use. */
Folder *folders_home(Folders *folders, Folder *folder);

/* Whether it is a location's root or holds several projects. */
gboolean folders_is_container(Folders *folders, Folder *folder);

/* Whether a file in `outer` may speak for files in `inner`, which lies below it. */
gboolean folders_may_own(Folders *folders, Folder *outer, Folder *inner);

/* Files that share a stem, in the used folders that are not inside a marked one. */
const Relations *folders_namesakes(Folders *folders);

/* SEER's directory distance: the steps up from one folder and down to the other. */
int folders_distance(Folder *first, Folder *second);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Folders, folders_free)
