/* One investigator's look at one file, and the relations that it finds. One thread at a time. */
#pragma once

#include <gio/gio.h>

#include "learn/common/relations.h"

/* A Finding is a list of relations: kind, weight and paths. */
#define FINDING_TYPE "a(yiaay)"

typedef enum {
    ENTRY_ABSENT,
    ENTRY_FILE,
    ENTRY_FOLDER,
} EntryKind;

typedef struct Site Site;

/* An investigator's only way to files. It reaches locations and watched folders, and no further. */
struct Site {
    EntryKind (*look)(Site *site, const char *path);

    /* NULL if the file is absent, unreadable or larger than `most_bytes`. */
    GBytes *(*read)(Site *site, const char *path, gsize most_bytes);

    /* The source or watched folder that holds `path`, or NULL. */
    const char *(*root_of)(Site *site, const char *path);

    /* The source path of a path in a view, or else NULL. May itself be NULL. */
    char *(*leave_view)(Site *site, const char *path);

    /* Whether a read failed only for now. What was found is then incomplete. */
    gboolean is_interrupted;
};

typedef struct {
    Site *site;
    const char *path;
    char *folder;
    GVariantBuilder relations;
    GPtrArray *gathered;
    GHashTable *seen; /* the same paths */
} Inquiry;

void inquiry_init(Inquiry *inquiry, Site *site, const char *path);

/* Returns the Finding, and clears the inquiry. */
GVariant *inquiry_finish(Inquiry *inquiry);

/* A file as text, however it was saved. NULL if it is none, or is larger than `most_bytes`. */
char *inquiry_read_text(Inquiry *inquiry, const char *path, gsize most_bytes);

/* The absolute source path that `name` stands for, by its spelling alone. */
char *inquiry_resolve(Inquiry *inquiry, const char *folder, const char *name);

/* Adds a path to the next relation, once. Takes it. */
void inquiry_gather(Inquiry *inquiry, char *path);

/* Gathers `name`, resolved from `folder`, if that is a file. */
gboolean inquiry_gather_file(Inquiry *inquiry, const char *folder, const char *name);

/* The same, also trying the folders above, up to the root, and in each of them `subfolder`. */
gboolean inquiry_gather_nearby(Inquiry *inquiry, const char *name, const char *subfolder);

/* Records the gathered paths, after `first` unless that is NULL, as one relation. */
void inquiry_relate(Inquiry *inquiry, RelationKind kind, int weight, const char *first);

/* Adds the relations of a Finding. Whatever is malformed in it is left out. */
void finding_add_to(GVariant *finding, Relations *relations);
