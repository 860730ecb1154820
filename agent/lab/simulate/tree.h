/* The files that exist at a point in a trace, with their raw use. One thread at a time. */
#pragma once

#include "learn/common/access.h"
#include "learn/common/catalog.h"

typedef struct Tree Tree;

/* Keeps its identity through renames, and lives as long as the tree. */
typedef struct {
    char *path;   /* NULL once it is deleted */
    guint64 size; /* at least 1 */
    gint64 modified_us;
    gint64 last_us;
    guint64 order; /* of its last reference among all; 0 for never */
    guint64 references;
    guint id;    /* counts from 0 */
    guint place; /* in the last listing, plus 1; 0 if it came later */
} TreeFile;

Tree *tree_new(void);
void tree_free(Tree *tree);

/* Returns the file if the access is a reference to one. */
TreeFile *tree_apply(Tree *tree, const Access *access);

TreeFile *tree_find(const Tree *tree, const char *path);
guint64 tree_bytes(const Tree *tree);

/* The TreeFiles in path order. Borrowed until the next access. */
GPtrArray *tree_list(Tree *tree);

/* Its one source is the deepest folder that holds all files. An entry's key is its TreeFile's id.
 */
Catalog *tree_catalog(Tree *tree);
TreeFile *tree_file(const Tree *tree, guint id);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tree, tree_free)
