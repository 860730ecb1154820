/*
 * The files that exist, as the planner sees them: the index in the agent, a trace in a simulation.
 * It may hold millions, so the planner asks only for those near the ones that were used.
 */
#pragma once

#include <glib.h>

typedef struct {
    const char *path; /* borrowed */
    guint64 size;
    gint64 modified_us;
    gint64 key; /* the catalog's own handle on the file */
    gboolean is_folder;
    gboolean is_hoarded;
    gboolean is_local; /* in a watched folder: always at hand, and costs no budget */
} CatalogEntry;

/* Returns FALSE to stop. It may not call the catalog. */
typedef gboolean (*CatalogFunc)(const CatalogEntry *entry, gpointer user_data);

typedef struct Catalog Catalog;

/* Holds regular files and folders only. */
struct Catalog {
    gboolean (*find)(Catalog *catalog, const char *path, CatalogEntry *entry);

    /* A folder's own entries, or with `recursive` all the files below it. */
    void (*list)(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data);

    /* The source or watched folder that holds `path`, or NULL. Borrowed. */
    const char *(*root_of)(Catalog *catalog, const char *path);

    /* At most `limit` of the sources' files, the latest modified first. May be NULL. */
    void (*list_newest)(Catalog *catalog, guint limit, CatalogFunc func, gpointer user_data);
};
