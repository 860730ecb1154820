/* The files in the data folder that no source has, found without hoard.db. Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    char *file;
    char *path; /* LOCATION/PATH */
    gboolean is_set_aside;
    gboolean is_unfinished; /* only hoard.db can say that of a draft that is not set aside yet */
} InventoryItem;

typedef struct {
    GArray *items;
    GError *error; /* of the first folder that could not be read, which may hide more */
} Inventory;

/* Leaves out the unsent files of the locations in `skipped`, which may be NULL. */
Inventory inventory_take(const char *const *skipped);
void inventory_clear(Inventory *inventory);

/* Removes the item's file, and the label or the folders that only it needed. 0 or an errno. */
int inventory_remove(const InventoryItem *item);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inventory, inventory_clear)
