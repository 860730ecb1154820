/*
 * What investigators say about files, apart from how they were used (SEER 3.2). Built on one
 * thread; after that, any number may read it.
 */
#pragma once

#include <glib.h>

/* Weights are on the scale of shared-neighbour counts. */
#define WEIGHT_LINK 5
#define WEIGHT_NAMESAKE 10
#define WEIGHT_NEEDED 20 /* from here on, an unopened file joins whatever its size */
#define WEIGHT_FORCED 100

typedef struct Relations Relations;

/* hoard.db stores these numbers. */
typedef enum {
    RELATION_GROUP,
    RELATION_NEEDS, /* the first path needs the others, and they do not need it */
    RELATION_TREE,  /* a group; the first path is the folder that it is called after */
} RelationKind;

/* A path that some relation names. */
typedef struct {
    GSList *relations; /* the groups that it is in, and what it needs */
    guint index;       /* in relations_mentions */
    char path[];       /* absolute; a folder stands for all the files in it */
} Mention;

typedef struct {
    RelationKind kind;
    int weight;
    guint count;
    const Mention *mentions[];
} Relation;

Relations *relations_new(void);
Relations *relations_ref(Relations *relations);
void relations_unref(Relations *relations);

/* Copies the paths. */
void relations_add(Relations *relations, RelationKind kind, int weight, const char *const *paths,
                   guint count);

/* Every Relation. */
const GPtrArray *relations_list(const Relations *relations);

/* Every Mention. */
const GPtrArray *relations_mentions(const Relations *relations);

/* The groups that `path` is in, and what it needs. */
const GSList *relations_of(const Relations *relations, const char *path);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Relations, relations_unref)
