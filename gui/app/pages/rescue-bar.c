#include "config.h"

#include "app/pages/rescue-bar.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/widgets/chooser.h"
#include "rescue/rescue.h"

#define TOAST_SECONDS 15

struct _HoarderRescueBar {
    AdwBin parent;
    GtkLabel *title;
    GtkLabel *explanation;
    GtkWidget *button;
    HoarderClient *client;
    AdwToastOverlay *toasts;
};

G_DEFINE_FINAL_TYPE(HoarderRescueBar, hoarder_rescue_bar, ADW_TYPE_BIN)

typedef struct {
    char *folder;
    GStrv served;
} Request;

static void request_free(gpointer data)
{
    Request *request = data;
    g_free(request->folder);
    g_strfreev(request->served);
    g_free(request);
}

/* `explanation` is for stranded files. */
static void show_counts(HoarderRescueBar *self, RescueCounts counts, const char *explanation)
{
    g_autofree char *title = counts.stranded > 0 ? wording_stranded(counts.stranded) : NULL;
    gulong unfinished = counts.unfinished;
    if (unfinished > 0)
        wording_take(&title,
                     g_strdup_printf(ngettext("%lu unfinished file was set aside",
                                              "%lu unfinished files were set aside", unfinished),
                                     unfinished));
    gtk_widget_set_visible(GTK_WIDGET(self), title != NULL);
    if (title == NULL)
        return;
    gtk_label_set_text(self->title, title);
    gtk_label_set_text(self->explanation,
                       counts.stranded > 0
                           ? explanation
                           : _("Writing was cut short before a program had saved. Move what it "
                               "wrote to a folder, here or with “hoarder rescue --move”."));
}

static void count_in_thread(GTask *task, gpointer bar, gpointer data, GCancellable *cancellable)
{
    RescueCounts counts = rescue_count(NULL);
    g_task_return_pointer(task, g_memdup2(&counts, sizeof counts), g_free);
}

static void on_counted(GObject *bar, GAsyncResult *result, gpointer data)
{
    HoarderRescueBar *self = HOARDER_RESCUE_BAR(bar);
    g_autofree RescueCounts *counts = g_task_propagate_pointer(G_TASK(result), NULL);
    if (gtk_widget_get_root(GTK_WIDGET(self)) != NULL && !hoarder_client_is_up(self->client))
        show_counts(self, *counts,
                    _("Nothing is sent while Hoarder is not running. If it does not start, save "
                      "your work to a folder, here or with “hoarder rescue”."));
}

static void update(HoarderRescueBar *self)
{
    if (hoarder_client_is_up(self->client)) {
        GVariant *status = hoarder_client_get_status(self->client);
        RescueCounts counts = {record_number(status, "stranded_files"),
                               record_number(status, "unfinished_files")};
        show_counts(self, counts,
                    _("Hoarder cannot send this work, and only this computer has it. Save it to a "
                      "folder, here or with “hoarder rescue --move”."));
    } else if (hoarder_client_get_problem(self->client) != NULL) {
        g_autoptr(GTask) task = g_task_new(self, NULL, on_counted, NULL);
        g_task_run_in_thread(task, count_in_thread);
    }
}

/* Asking an agent that is down would start it. */
static void look_again(HoarderRescueBar *self)
{
    if (hoarder_client_is_up(self->client))
        hoarder_client_refresh(self->client);
    else
        update(self);
}

static void save_in_thread(GTask *task, gpointer bar, gpointer data, GCancellable *cancellable)
{
    const Request *request = data;
    GError *error = NULL;
    g_autoptr(GArray) results =
        rescue_move_stranded(request->folder, (const char *const *)request->served, &error);
    for (guint i = 0; error == NULL && i < results->len; i++) {
        const Rescued *result = &g_array_index(results, Rescued, i);
        if (result->error == 0)
            continue;
        g_autofree char *name = place_name(result->path);
        error = g_error_new(G_IO_ERROR, G_IO_ERROR_FAILED,
                            _("Cannot save “%s”: %s. Hoarder still has it; try another folder."),
                            name, g_strerror(result->error));
    }
    if (error != NULL)
        g_task_return_error(task, error);
    else
        g_task_return_int(task, results->len);
}

static void on_saved(GObject *bar, GAsyncResult *result, gpointer data)
{
    HoarderRescueBar *self = HOARDER_RESCUE_BAR(bar);
    g_autoptr(GError) error = NULL;
    gulong count = (gulong)g_task_propagate_int(G_TASK(result), &error);
    g_application_release(g_application_get_default());
    if (gtk_widget_get_root(GTK_WIDGET(self)) == NULL)
        return;
    gtk_widget_set_sensitive(self->button, TRUE);
    look_again(self);
    if (error != NULL) {
        command_complain(_("Could Not Save Everything"), error->message);
        return;
    }
    const Request *request = g_task_get_task_data(G_TASK(result));
    g_autofree char *name = place_name(request->folder);
    g_autofree char *title = g_markup_printf_escaped(
        ngettext("Saved %lu file in “%s”", "Saved %lu files in “%s”", count), count, name);
    adw_toast_overlay_add_toast(
        self->toasts, g_object_new(ADW_TYPE_TOAST, "title", title, "timeout", TOAST_SECONDS, NULL));
}

static void save_to(gpointer bar, const char *const *paths)
{
    HoarderRescueBar *self = bar;
    GVariant *status =
        hoarder_client_is_up(self->client) ? hoarder_client_get_status(self->client) : NULL;
    Request *request = g_new(Request, 1);
    *request = (Request){g_strdup(paths[0]), rescue_served_locations(status)};
    gtk_widget_set_sensitive(self->button, FALSE);
    /* Closing the window must not leave half a copy. */
    g_application_hold(g_application_get_default());
    g_autoptr(GTask) task = g_task_new(self, NULL, on_saved, NULL);
    g_task_set_task_data(task, request, request_free);
    g_task_run_in_thread(task, save_in_thread);
}

static void on_save(HoarderRescueBar *self)
{
    chooser_run(self, (Choice){_("Choose a Folder"), TRUE}, save_to);
}

/* The agent is not told when the files are taken out in a terminal. */
static void on_active_changed(HoarderRescueBar *self)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        look_again(self);
}

void hoarder_rescue_bar_connect(HoarderRescueBar *self, HoarderClient *client,
                                AdwToastOverlay *toasts)
{
    self->client = client;
    self->toasts = toasts;
    g_signal_connect_object(client, "changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(gtk_widget_get_root(GTK_WIDGET(self)), "notify::is-active",
                            G_CALLBACK(on_active_changed), self, G_CONNECT_SWAPPED);
    update(self);
}

static void hoarder_rescue_bar_class_init(HoarderRescueBarClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/rescue-bar.ui");
    gtk_widget_class_bind_template_child(widget, HoarderRescueBar, title);
    gtk_widget_class_bind_template_child(widget, HoarderRescueBar, explanation);
    gtk_widget_class_bind_template_child(widget, HoarderRescueBar, button);
    gtk_widget_class_bind_template_callback(widget, on_save);
}

static void hoarder_rescue_bar_init(HoarderRescueBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
