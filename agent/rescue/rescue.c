#include "config.h"

#include "rescue/rescue.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/path.h"
#include "rescue/inventory.h"
#include "rescue/salvage.h"

GStrv rescue_served_locations(GVariant *status)
{
    if (status == NULL)
        return NULL;
    g_autoptr(GVariant) locations =
        g_variant_lookup_value(status, "locations", G_VARIANT_TYPE("aa{sv}"));
    if (locations == NULL)
        return NULL;
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        const char *name = NULL;
        /* One that another tool fills sends nothing, even if it has a lost location's name. */
        if (!g_variant_lookup(location, "tool", "s", NULL) &&
            g_variant_lookup(location, "name", "&s", &name))
            g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

RescueCounts rescue_count(const char *const *served)
{
    g_auto(Inventory) inventory = inventory_take(served);
    guint unfinished = 0;
    for (guint i = 0; i < inventory.items->len; i++)
        unfinished += g_array_index(inventory.items, InventoryItem, i).is_unfinished;
    return (RescueCounts){inventory.items->len - unfinished + (inventory.error != NULL),
                          unfinished};
}

/* With the symlinks resolved in as much of it as exists. */
static char *resolve(const char *path)
{
    g_autofree char *real = realpath(path, NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    if (real != NULL || g_str_equal(parent, path))
        return g_strdup(real != NULL ? real : path);
    g_autofree char *real_parent = resolve(parent);
    g_autofree char *name = g_path_get_basename(path);
    return g_build_filename(real_parent, name, NULL);
}

static gboolean check_outside_hoard(const char *folder, GError **error)
{
    g_autofree char *data = dirs_data_path("");
    g_autofree char *real_data = resolve(data);
    g_autofree char *real_folder = resolve(folder);
    return path_below(real_folder, real_data) == NULL ||
           fail(error, HOARDER_ERROR_INVALID, _("Choose a folder outside the hoard."));
}

/* If its location is added again meanwhile, the file's name may go to another. */
static gboolean is_unchanged(const char *file, const struct stat *before)
{
    struct stat now;
    return lstat(file, &now) == 0 && now.st_ino == before->st_ino &&
           now.st_size == before->st_size && now.st_mtim.tv_sec == before->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == before->st_mtim.tv_nsec;
}

static Rescued rescue_one(const InventoryItem *item, const char *folder, gboolean removes)
{
    Rescued result = {0};
    struct stat before;
    result.error = lstat(item->file, &before) == 0
                       ? salvage_file(item->file, folder, item->path, FALSE, &result.path)
                       : errno;
    if (result.error != 0)
        result.path = path_join(folder, item->path);
    else if (removes && is_unchanged(item->file, &before))
        result.error = inventory_remove(item);
    return result;
}

static void rescued_clear(gpointer data)
{
    g_free(((Rescued *)data)->path);
}

static GArray *rescue(const char *folder, const char *const *served, gboolean moves, GError **error)
{
    if (!check_outside_hoard(folder, error))
        return NULL;
    g_auto(Inventory) inventory = inventory_take(served);
    GArray *results = g_array_new(FALSE, FALSE, sizeof(Rescued));
    g_array_set_clear_func(results, rescued_clear);
    for (guint i = 0; i < inventory.items->len; i++) {
        const InventoryItem *item = &g_array_index(inventory.items, InventoryItem, i);
        Rescued result = rescue_one(item, folder, moves && (item->is_set_aside || served != NULL));
        g_array_append_val(results, result);
    }
    if (inventory.error == NULL)
        return results;
    g_array_unref(results);
    g_propagate_error(error, g_steal_pointer(&inventory.error));
    return NULL;
}

GArray *rescue_all(const char *folder, GError **error)
{
    return rescue(folder, NULL, FALSE, error);
}

GArray *rescue_move_stranded(const char *folder, const char *const *served, GError **error)
{
    return rescue(folder, served, TRUE, error);
}
