#include "config.h"

#include "app/widgets/chooser.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"

typedef struct {
    GtkWidget *widget;
    ChosenFunc chosen;
} Asker;

GStrv chooser_paths_of(GSList *files)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (GSList *file = files; file != NULL; file = file->next) {
        const char *path = g_file_peek_path(file->data);
        if (path == NULL) {
            command_complain(_("Not Mounted"),
                             _("Hoarder can only use what is mounted on this computer."));
            return NULL;
        }
        g_strv_builder_add(paths, path);
    }
    return files != NULL ? g_strv_builder_end(paths) : NULL;
}

static void on_response(GtkFileChooser *chooser, int response, Asker *asker)
{
    g_autoptr(GListModel) model = gtk_file_chooser_get_files(chooser);
    g_autoslist(GFile) files = NULL;
    for (guint i = g_list_model_get_n_items(model); i > 0; i--)
        files = g_slist_prepend(files, g_list_model_get_item(model, i - 1));
    g_auto(GStrv) paths = response == GTK_RESPONSE_ACCEPT ? chooser_paths_of(files) : NULL;
    if (paths != NULL && gtk_widget_get_mapped(asker->widget))
        asker->chosen(asker->widget, (const char *const *)paths);
    g_object_unref(asker->widget);
    g_free(asker);
    g_object_unref(chooser);
}

static void start_in_view(GtkFileChooser *chooser, GVariant *status)
{
    g_autoptr(GVariant) locations = record_list(status, "locations");
    if (g_variant_n_children(locations) == 0)
        return;
    g_autoptr(GVariant) first = g_variant_get_child_value(locations, 0);
    g_autoptr(GFile) folder = g_file_new_for_path(place_of_location(first));
    gtk_file_chooser_set_current_folder(chooser, folder, NULL);
}

void chooser_run(gpointer widget, Choice choice, ChosenFunc chosen)
{
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        choice.title, GTK_WINDOW(gtk_widget_get_root(widget)),
        choice.wants_folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER : GTK_FILE_CHOOSER_ACTION_OPEN,
        _("_Select"), NULL);
    g_object_set(chooser, "modal", TRUE, "select-multiple", choice.takes_many, NULL);
    if (choice.status != NULL)
        start_in_view(GTK_FILE_CHOOSER(chooser), choice.status);
    Asker *asker = g_new(Asker, 1);
    *asker = (Asker){g_object_ref(widget), chosen};
    g_signal_connect(chooser, "response", G_CALLBACK(on_response), asker);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}
