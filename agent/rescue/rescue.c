#include "config.h"

#include "rescue/rescue.h"

#include <glib/gi18n.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/path.h"
#include "rescue/salvage.h"

typedef struct {
    const char *destination;
    GArray *results;
    GError *error;
} Rescue;

static void rescued_clear(gpointer data)
{
    g_free(((Rescued *)data)->path);
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return g_strcmp0(*(char *const *)first, *(char *const *)second);
}

/* A folder that cannot be read may hide changes, so only a missing one counts as empty. */
static GPtrArray *list_names(Rescue *rescue, const char *path)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &error);
    for (const char *name = NULL; folder != NULL && (name = g_dir_read_name(folder)) != NULL;)
        g_ptr_array_add(names, g_strdup(name));
    if (error != NULL && error->code != G_FILE_ERROR_NOENT && rescue->error == NULL)
        rescue->error = g_steal_pointer(&error);
    g_ptr_array_sort(names, compare_names);
    return names;
}

static void copy_out(Rescue *rescue, const char *file, const char *path)
{
    Rescued result = {0};
    result.error = salvage_file(file, rescue->destination, path, FALSE, &result.path);
    if (result.error != 0)
        result.path = path_join(rescue->destination, path);
    g_array_append_val(rescue->results, result);
}

static void copy_unsent(Rescue *rescue, const char *locations, const char *location)
{
    g_autofree char *folder = g_build_filename(locations, location, UNSENT_FOLDER, NULL);
    g_autoptr(GPtrArray) names = list_names(rescue, folder);
    for (guint i = 0; i < names->len; i++) {
        const char *name = names->pdata[i];
        if (g_strrstr(name, LABEL_SUFFIX) != NULL)
            continue;
        g_autofree char *file = path_join(folder, name);
        g_autofree char *label = salvage_label(folder, name);
        g_autofree char *path = path_join(location, label);
        copy_out(rescue, file, path);
    }
}

static void copy_tree(Rescue *rescue, const char *root, const char *below)
{
    g_autofree char *folder = path_join(root, below);
    g_autoptr(GPtrArray) names = list_names(rescue, folder);
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *path = path_join(below, names->pdata[i]);
        g_autofree char *file = path_join(root, path);
        if (!g_file_test(file, G_FILE_TEST_IS_SYMLINK) && g_file_test(file, G_FILE_TEST_IS_DIR))
            copy_tree(rescue, root, path);
        else
            copy_out(rescue, file, path);
    }
}

GArray *rescue_all(const char *folder, GError **error)
{
    g_autofree char *data = dirs_data_path("");
    g_autofree char *plain_data = g_canonicalize_filename(data, NULL);
    if (path_below(folder, plain_data) != NULL) {
        fail(error, HOARDER_ERROR_INVALID, _("Choose a folder outside the hoard."));
        return NULL;
    }
    g_autoptr(GArray) results = g_array_new(FALSE, FALSE, sizeof(Rescued));
    g_array_set_clear_func(results, rescued_clear);
    Rescue rescue = {folder, results};
    g_autofree char *locations = dirs_data_path("locations");
    g_autoptr(GPtrArray) names = list_names(&rescue, locations);
    for (guint i = 0; i < names->len; i++)
        copy_unsent(&rescue, locations, names->pdata[i]);
    g_autofree char *set_aside = salvage_rescued_folder();
    copy_tree(&rescue, set_aside, "");
    if (rescue.error == NULL)
        return g_steal_pointer(&results);
    g_propagate_error(error, rescue.error);
    return NULL;
}
