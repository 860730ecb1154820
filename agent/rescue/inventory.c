#include "rescue/inventory.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/path.h"
#include "rescue/salvage.h"

static void item_clear(gpointer data)
{
    InventoryItem *item = data;
    g_free(item->file);
    g_free(item->path);
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return g_strcmp0(*(char *const *)first, *(char *const *)second);
}

static GPtrArray *list_names(Inventory *inventory, const char *path)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &error);
    for (const char *name = NULL; folder != NULL && (name = g_dir_read_name(folder)) != NULL;)
        g_ptr_array_add(names, g_strdup(name));
    if (error != NULL && error->code != G_FILE_ERROR_NOENT && error->code != G_FILE_ERROR_NOTDIR &&
        inventory->error == NULL)
        inventory->error = g_steal_pointer(&error);
    g_ptr_array_sort(names, compare_names);
    return names;
}

static void add_unsent(Inventory *inventory, const char *locations, const char *location)
{
    g_autofree char *folder = g_build_filename(locations, location, UNSENT_FOLDER, NULL);
    g_autoptr(GPtrArray) names = list_names(inventory, folder);
    for (guint i = 0; i < names->len; i++) {
        const char *name = names->pdata[i];
        if (g_strrstr(name, LABEL_SUFFIX) != NULL)
            continue;
        g_autofree char *label = salvage_label(folder, name);
        InventoryItem item = {path_join(folder, name), path_join(location, label), FALSE};
        g_array_append_val(inventory->items, item);
    }
}

static void add_set_aside(Inventory *inventory, const char *root, const char *below)
{
    g_autofree char *folder = path_join(root, below);
    g_autoptr(GPtrArray) names = list_names(inventory, folder);
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *path = path_join(below, names->pdata[i]);
        g_autofree char *file = path_join(root, path);
        struct stat status;
        if (lstat(file, &status) == 0 && S_ISDIR(status.st_mode)) {
            add_set_aside(inventory, root, path);
            continue;
        }
        InventoryItem item = {g_steal_pointer(&file), g_steal_pointer(&path), TRUE,
                              salvage_is_draft_name(names->pdata[i])};
        g_array_append_val(inventory->items, item);
    }
}

Inventory inventory_take(const char *const *skipped)
{
    Inventory inventory = {g_array_new(FALSE, FALSE, sizeof(InventoryItem))};
    g_array_set_clear_func(inventory.items, item_clear);
    g_autofree char *locations = dirs_data_path("locations");
    g_autoptr(GPtrArray) names = list_names(&inventory, locations);
    for (guint i = 0; i < names->len; i++) {
        if (skipped == NULL || !g_strv_contains(skipped, names->pdata[i]))
            add_unsent(&inventory, locations, names->pdata[i]);
    }
    g_autofree char *set_aside = salvage_rescued_folder();
    add_set_aside(&inventory, set_aside, "");
    return inventory;
}

void inventory_clear(Inventory *inventory)
{
    g_clear_pointer(&inventory->items, g_array_unref);
    g_clear_error(&inventory->error);
}

static void remove_empty_folders(const InventoryItem *item)
{
    g_autofree char *folder = g_strdup(item->file);
    const char *below_root = folder + strlen(item->file) - strlen(item->path);
    for (char *slash = NULL; (slash = strrchr(below_root, '/')) != NULL;) {
        *slash = '\0';
        if (rmdir(folder) != 0)
            return;
    }
}

static void remove_unused_label(const InventoryItem *item)
{
    g_autofree char *content = g_strdup(item->file);
    if (g_str_has_suffix(content, DRAFT_SUFFIX))
        content[strlen(content) - strlen(DRAFT_SUFFIX)] = '\0';
    g_autofree char *draft = g_strconcat(content, DRAFT_SUFFIX, NULL);
    g_autofree char *label = g_strconcat(content, LABEL_SUFFIX, NULL);
    struct stat status;
    if (lstat(content, &status) != 0 && lstat(draft, &status) != 0)
        unlink(label);
}

int inventory_remove(const InventoryItem *item)
{
    if (unlink(item->file) != 0)
        return errno;
    if (item->is_set_aside)
        remove_empty_folders(item);
    else
        remove_unused_label(item);
    return 0;
}
