#include "config.h"

#include "file-managers/nautilus-menu.h"

#include <glib/gi18n-lib.h>

#include "file-managers/nautilus-emblems.h"
#include "file-managers/nautilus-places.h"

#define ACTION_PROGRAM LIBEXECDIR "/hoarder-menu-action"

static void on_activate(NautilusMenuItem *item, gpointer command)
{
    g_autoptr(GError) error = NULL;
    if (!g_spawn_async("/", command, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, &error))
        g_warning("%s", error->message);
}

static void free_command(gpointer command, GClosure *closure)
{
    g_strfreev(command);
}

/* Offers `action` for those of the files that it `suits`, if there are any. */
static GList *offer(GList *items, const char *action, const char *label, GList *files,
                    gboolean (*suits)(NautilusFileInfo *file))
{
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    g_strv_builder_add_many(command, ACTION_PROGRAM, action, NULL);
    gboolean has_any = FALSE;
    for (; files != NULL; files = files->next) {
        g_autoptr(GFile) place = nautilus_file_info_get_location(files->data);
        if (hoarder_place_of(files->data) != PLACE_ELSEWHERE && suits(files->data)) {
            g_strv_builder_add(command, g_file_peek_path(place));
            has_any = TRUE;
        }
    }
    if (!has_any)
        return items;
    g_autofree char *name = g_strconcat("Hoarder::", action, NULL);
    NautilusMenuItem *item = nautilus_menu_item_new(name, label, NULL, NULL);
    g_signal_connect_data(item, "activate", G_CALLBACK(on_activate), g_strv_builder_end(command),
                          free_command, 0);
    return g_list_append(items, item);
}

static gboolean is_unpinned(NautilusFileInfo *file)
{
    return !hoarder_is_pinned(file);
}

static gboolean may_be_absent(NautilusFileInfo *file)
{
    const char *state = hoarder_emblems_state_of(file);
    return state == NULL || g_str_equal(state, "remote") || g_str_equal(state, "partial");
}

static GList *get_file_items(NautilusMenuProvider *provider, GList *files)
{
    GList *items = offer(NULL, "keep", _("Keep Offline"), files, is_unpinned);
    items = offer(items, "release", _("Stop Keeping Offline"), files, hoarder_is_pinned);
    return offer(items, "miss", _("Report as Missing"), files, may_be_absent);
}

void hoarder_menu_interface_init(gpointer interface, gpointer data)
{
    ((NautilusMenuProviderInterface *)interface)->get_file_items = get_file_items;
}
