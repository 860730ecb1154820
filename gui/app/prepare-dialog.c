#include "config.h"

#include "app/prepare-dialog.h"

#include <glib/gi18n.h>

#include "app/client.h"
#include "app/prepare-result.h"

struct _HoarderPrepareDialog {
    AdwWindow parent;
    GtkStack *pages;
    AdwStatusPage *progress_page;
    GtkProgressBar *bar;
    HoarderPrepareResult *result;
    GtkWidget *done_button;
    HoarderAgent *agent;
    GCancellable *lifetime; /* once cancelled, callbacks must not touch the dialog */
    gboolean is_working;
};

G_DEFINE_FINAL_TYPE(HoarderPrepareDialog, hoarder_prepare_dialog, ADW_TYPE_WINDOW)

static const char *phase_title(const char *phase)
{
    if (g_str_equal(phase, "indexing"))
        return _("Listing Files…");
    if (g_str_equal(phase, "sending"))
        return _("Sending Changes…");
    return g_str_equal(phase, "fetching") ? _("Fetching Files…") : _("Choosing What to Take…");
}

static char *describe_progress(const char *phase, guint64 done, guint64 total)
{
    if (!g_str_equal(phase, "fetching"))
        return done > 0 ? g_strdup_printf(ngettext("%lu file", "%lu files", done), (gulong)done)
                        : g_strdup("");
    g_autofree char *done_size = g_format_size_full(done, G_FORMAT_SIZE_IEC_UNITS);
    g_autofree char *total_size = g_format_size_full(total, G_FORMAT_SIZE_IEC_UNITS);
    return g_strdup_printf(_("%s of %s"), done_size, total_size);
}

static void on_progress(HoarderPrepareDialog *self, const char *phase, guint64 done, guint64 total)
{
    g_autofree char *amount = describe_progress(phase, done, total);
    adw_status_page_set_title(self->progress_page, phase_title(phase));
    gtk_progress_bar_set_text(self->bar, amount);
    if (total > 0)
        gtk_progress_bar_set_fraction(self->bar, (double)done / (double)total);
    else
        gtk_progress_bar_pulse(self->bar);
}

static void show_error(HoarderPrepareDialog *self, const GError *error)
{
    g_autofree char *name = g_dbus_error_get_remote_error(error);
    g_autofree char *explanation = hoarder_client_explain(error);
    if (g_strcmp0(name, APP_ID ".Error.Cancelled") == 0)
        hoarder_prepare_result_show_failure(self->result, _("Cancelled"),
                                            _("What was fetched so far stays hoarded."));
    else
        hoarder_prepare_result_show_failure(self->result, _("Could Not Get Ready"), explanation);
}

static void on_prepared(GObject *agent, GAsyncResult *reply, gpointer data)
{
    g_autoptr(GVariant) result = NULL;
    g_autoptr(GError) error = NULL;
    hoarder_agent_call_prepare_finish(HOARDER_AGENT(agent), &result, reply, &error);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;

    HoarderPrepareDialog *self = data;
    self->is_working = FALSE;
    if (result != NULL)
        hoarder_prepare_result_show(self->result, result);
    else
        show_error(self, error);
    gtk_stack_set_visible_child_name(self->pages, "result");
    gtk_widget_grab_focus(self->done_button);
}

static void cancel(GtkWidget *widget, const char *action, GVariant *parameter)
{
    hoarder_agent_call_cancel(HOARDER_PREPARE_DIALOG(widget)->agent, NULL, NULL, NULL);
}

static gboolean close_request(GtkWindow *window)
{
    if (HOARDER_PREPARE_DIALOG(window)->is_working)
        gtk_widget_activate_action(GTK_WIDGET(window), "prepare.cancel", NULL);
    return GTK_WINDOW_CLASS(hoarder_prepare_dialog_parent_class)->close_request(window);
}

static void dispose(GObject *object)
{
    HoarderPrepareDialog *self = HOARDER_PREPARE_DIALOG(object);
    g_cancellable_cancel(self->lifetime);
    g_clear_object(&self->lifetime);
    g_clear_object(&self->agent);
    G_OBJECT_CLASS(hoarder_prepare_dialog_parent_class)->dispose(object);
}

static void hoarder_prepare_dialog_class_init(HoarderPrepareDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    gtk_widget_class_install_action(widget, "prepare.cancel", NULL, cancel);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);

    g_type_ensure(HOARDER_TYPE_PREPARE_RESULT);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/prepare-dialog.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, pages);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, progress_page);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, bar);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, result);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, done_button);
}

static void hoarder_prepare_dialog_init(HoarderPrepareDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->lifetime = g_cancellable_new();
}

void hoarder_prepare_dialog_run(GtkWindow *parent, HoarderAgent *agent)
{
    HoarderPrepareDialog *self =
        g_object_new(HOARDER_TYPE_PREPARE_DIALOG, "transient-for", parent, NULL);
    self->agent = g_object_ref(agent);
    self->is_working = TRUE;
    g_signal_connect_object(agent, "progress", G_CALLBACK(on_progress), self, G_CONNECT_SWAPPED);
    hoarder_agent_call_prepare(agent, FALSE, self->lifetime, on_prepared, self);
    gtk_window_present(GTK_WINDOW(self));
}
