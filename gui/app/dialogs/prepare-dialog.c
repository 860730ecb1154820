#include "config.h"

#include "app/dialogs/prepare-dialog.h"

#include <glib/gi18n.h>

#include "app/dialogs/prepare-result.h"
#include "app/link/record.h"
#include "app/link/wording.h"

#define PULSE_MS 150
/* Before this, the rate says little. */
#define SETTLING_TIME (2 * G_TIME_SPAN_SECOND)

struct _HoarderPrepareDialog {
    AdwWindow parent;
    GtkStack *pages;
    AdwStatusPage *progress_page;
    GtkProgressBar *bar;
    GtkLabel *amount;
    GtkWidget *cancel_button;
    HoarderPrepareResult *result;
    GtkWidget *raise_button;
    GtkWidget *done_button;
    HoarderClient *client;
    gboolean is_working;
    gboolean is_cancelled;
    guint pulse;
    guint64 needed_budget;
    gint64 first_fetch_time; /* 0 until the fetching starts */
    guint64 first_fetch_bytes;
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

static char *describe_fetching(HoarderPrepareDialog *self, guint64 done, guint64 total)
{
    gint64 now = g_get_monotonic_time();
    if (self->first_fetch_time == 0 || done < self->first_fetch_bytes) {
        self->first_fetch_time = now;
        self->first_fetch_bytes = done;
    }
    char *amount = wording_share(done, total);
    double elapsed = (double)(now - self->first_fetch_time);
    double fetched = (double)(done - self->first_fetch_bytes);
    if (elapsed >= SETTLING_TIME && fetched > 0 && done < total) {
        double seconds = (double)(total - done) / fetched * elapsed / G_TIME_SPAN_SECOND;
        g_autofree char *left = wording_duration((guint64)seconds + 1);
        /* Translators: %s is a length of time, such as "5 minutes". */
        wording_take(&amount, g_strdup_printf(_("Time left: %s"), left));
    }
    return amount;
}

static gboolean pulse(gpointer bar)
{
    gtk_progress_bar_pulse(bar);
    return G_SOURCE_CONTINUE;
}

static void on_progress(HoarderPrepareDialog *self, const char *phase, guint64 done, guint64 total)
{
    if (!self->is_working || self->is_cancelled)
        return;
    g_autofree char *amount = NULL;
    if (g_str_equal(phase, "fetching"))
        amount = describe_fetching(self, done, total);
    else if (done > 0)
        amount = wording_files(done);
    adw_status_page_set_title(self->progress_page, phase_title(phase));
    gtk_label_set_text(self->amount, amount != NULL ? amount : "");
    if (total > 0) {
        g_clear_handle_id(&self->pulse, g_source_remove);
        gtk_progress_bar_set_fraction(self->bar, (double)done / (double)total);
    } else if (self->pulse == 0) {
        self->pulse = g_timeout_add(PULSE_MS, pulse, self->bar);
    }
}

static void offer_more_budget(HoarderPrepareDialog *self, GVariant *result)
{
    self->needed_budget = record_number(result, "needed_budget_bytes");
    g_autofree char *size = wording_size(self->needed_budget);
    g_autofree char *label = g_strdup_printf(_("_Raise Budget to %s"), size);
    gtk_button_set_label(GTK_BUTTON(self->raise_button), label);
    gtk_widget_set_visible(self->raise_button,
                           self->needed_budget > record_number(result, "budget_bytes"));
}

static void on_prepared(gpointer owner, GVariant *result, const char *problem)
{
    HoarderPrepareDialog *self = owner;
    self->is_working = FALSE;
    g_clear_handle_id(&self->pulse, g_source_remove);
    gtk_widget_set_visible(self->raise_button, FALSE);
    if (result != NULL) {
        hoarder_prepare_result_show(self->result, hoarder_client_get_status(self->client), result);
        offer_more_budget(self, result);
    } else if (self->is_cancelled) {
        hoarder_prepare_result_show_failure(self->result, _("Cancelled"),
                                            _("What was fetched so far stays hoarded."));
    } else {
        hoarder_prepare_result_show_failure(self->result, _("Could Not Get Ready"), problem);
    }
    gtk_stack_set_visible_child_name(self->pages, "result");
    gtk_widget_grab_focus(self->done_button);
}

static void show_start(HoarderPrepareDialog *self)
{
    self->is_working = TRUE;
    self->is_cancelled = FALSE;
    self->first_fetch_time = 0;
    on_progress(self, "indexing", 0, 0);
    gtk_widget_set_sensitive(self->cancel_button, TRUE);
    gtk_stack_set_visible_child_name(self->pages, "progress");
}

static void prepare(gpointer owner, GVariant *status, const char *problem)
{
    HoarderPrepareDialog *self = owner;
    if (problem != NULL || self->is_cancelled)
        on_prepared(self, NULL, problem);
    else
        hoarder_client_call(self->client, "Prepare", g_variant_new("(b)", FALSE), self,
                            on_prepared);
}

void hoarder_prepare_dialog_start(HoarderPrepareDialog *self)
{
    if (self->is_working)
        return;
    show_start(self);
    prepare(self, NULL, NULL);
}

static void on_raise(HoarderPrepareDialog *self)
{
    g_autofree char *bytes = g_strdup_printf("%" G_GUINT64_FORMAT, self->needed_budget);
    show_start(self);
    hoarder_client_call(self->client, "SetBudget", g_variant_new("(s)", bytes), self, prepare);
}

static void on_cancel(HoarderPrepareDialog *self)
{
    self->is_cancelled = TRUE;
    gtk_widget_set_sensitive(self->cancel_button, FALSE);
    hoarder_client_call(self->client, "Cancel", NULL, self, NULL);
}

static gboolean close_request(GtkWindow *window)
{
    if (HOARDER_PREPARE_DIALOG(window)->is_working)
        on_cancel(HOARDER_PREPARE_DIALOG(window));
    return GTK_WINDOW_CLASS(hoarder_prepare_dialog_parent_class)->close_request(window);
}

static void dispose(GObject *object)
{
    g_clear_handle_id(&HOARDER_PREPARE_DIALOG(object)->pulse, g_source_remove);
    G_OBJECT_CLASS(hoarder_prepare_dialog_parent_class)->dispose(object);
}

static void hoarder_prepare_dialog_class_init(HoarderPrepareDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    g_type_ensure(HOARDER_TYPE_PREPARE_RESULT);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/dialogs/prepare-dialog.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, pages);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, progress_page);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, bar);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, amount);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, cancel_button);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, result);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, raise_button);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareDialog, done_button);
    gtk_widget_class_bind_template_callback(widget, on_cancel);
    gtk_widget_class_bind_template_callback(widget, on_raise);
}

static void hoarder_prepare_dialog_init(HoarderPrepareDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *hoarder_prepare_dialog_new(HoarderClient *client)
{
    HoarderPrepareDialog *self = g_object_new(HOARDER_TYPE_PREPARE_DIALOG, NULL);
    self->client = client;
    g_signal_connect_object(client, "progress", G_CALLBACK(on_progress), self, G_CONNECT_SWAPPED);
    return GTK_WINDOW(self);
}
