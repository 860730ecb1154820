/* One file, folder or symlink in the index. Everything that takes a Hoard is Locked. */
#pragma once

#include <limits.h>
#include <sys/stat.h>

#include "hoard/index/hoard.h"
#include "source/common/facts.h"

/* A name in a folder. `parent` is 0 for nowhere, and negative for the root of a location. */
typedef struct {
    gint64 parent;
    char name[NAME_MAX + 1];
} Slot;

/* hoard.db stores the numbers of these two enums. */
typedef enum {
    COPY_NONE,
    COPY_HOARDED, /* holds the base version */
    COPY_UNSENT,  /* holds what the source does not have yet */
} NodeCopy;

typedef enum {
    NODE_LISTED = 1 << 0,    /* a folder whose entries are known */
    NODE_RECHECK = 1 << 1,   /* the source may have other content under the same size and time */
    NODE_MODE_SET = 1 << 2,  /* in the view, and not yet sent */
    NODE_MTIME_SET = 1 << 3, /* likewise */
    NODE_CHANGED_WITHIN = 1 << 4, /* a repository that holds changes */
    NODE_JUST_SENT = 1 << 5,      /* the source may yet put a time of its own on the upload */
    NODE_DELETION_ASKED = 1 << 6, /* by the user; without it, nothing is deleted on the source */
    NODE_REPLACED = 1 << 7,       /* that request was to move another file into its place */
} NodeFlags;

#define NODE_IS_CURRENT (-1)

typedef struct {
    gint64 id;
    gint64 location;

    /* What the view shows. */
    Slot place;
    Facts facts;

    /* What the source was last seen to hold: the base version. */
    Slot origin;
    Facts base;
    Digest digest;          /* of the base or, while a new file has none, of its first content */
    gint64 listed_mtime_ns; /* a folder's time when it was last listed; see pull/merge.c */

    NodeCopy copy;
    gint64 newer_size; /* of a version on the source that waits to be fetched, or NODE_IS_CURRENT */
    NodeFlags flags;
    gint64 change;  /* the time of the last change in the view, in microseconds; 0 if there is
                       nothing to send */
    Result problem; /* why sending last failed, or RESULT_OK */
} Node;

Slot slot_make(gint64 parent, const char *name);
gboolean slot_equal(const Slot *first, const Slot *second);

/* A node that is both in the view and on the source at `slot`, and is not stored yet. */
Node node_make(gint64 location, Slot slot, const Facts *facts);

gboolean node_is_deleted(const Node *node);
gboolean node_is_on_source(const Node *node);

/* Whether the view has it in another place than the source, or in none. */
gboolean node_is_moved(const Node *node);

/* Takes `facts` as the base, and into the view whatever of them the source has changed. */
void node_adopt(Node *node, const Facts *facts);

gboolean node_load(Hoard *hoard, gint64 id, Node *node);

/* The same, with OUTCOME_CHANGED if it is gone. */
CHECKED Result node_require(Hoard *hoard, gint64 id, Node *node);

gboolean node_load_at(Hoard *hoard, gint64 parent, const char *name, Node *node);

/* The node that the source has at `slot`, wherever the view has it. */
gboolean node_load_from(Hoard *hoard, const Slot *slot, Node *node);

/* `path` is relative to the node `root`, by the view's names. */
gboolean node_load_path(Hoard *hoard, gint64 root, const char *path, Node *node);

/* Reads the next of rows that select whole nodes. */
gboolean node_next(DbRows *rows, Node *node);

/* All those rows, as an array of Nodes. Finishes them. */
GArray *node_collect(DbRows *rows);

/* Inserts a node whose id is 0, and gives it one. */
void node_save(Hoard *hoard, Node *node);

void node_delete(Hoard *hoard, gint64 id);

/* A symlink's target, or NULL if it is not known. */
char *node_load_target(Hoard *hoard, gint64 id);
void node_save_target(Hoard *hoard, gint64 id, const char *target);

/* Paths below the location's root. NULL if the node is not in the view, or not on the source. */
char *node_view_path(Hoard *hoard, const Node *node);
char *node_source_path(Hoard *hoard, const Node *node);

/* The same by its id, and NULL if there is no such node. */
char *node_source_path_by_id(Hoard *hoard, gint64 id);

/* The source path of a name in a folder, or NULL. */
char *slot_source_path(Hoard *hoard, const Slot *slot);

/* Call it when a folder has moved in the view. */
void node_forget_paths(Hoard *hoard);
