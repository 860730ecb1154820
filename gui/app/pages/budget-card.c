#include "config.h"

#include "app/pages/budget-card.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/feed.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/verdict.h"
#include "app/widgets/budget-bar.h"
#include "app/widgets/budget-scale.h"

struct _HoarderBudgetCard {
    AdwPreferencesGroup parent;
    GtkLabel *usage;
    HoarderBudgetBar *bar;
    HoarderBudgetScale *scale;
    GtkWidget *preview;
    GtkLabel *coming;
    GtkLabel *going;
    GtkLabel *warning;
    HoarderClient *client;
    HoarderFeed *trial; /* the outlook for the slider's budget, while the preview shows */
    GVariant *outlook;
    guint64 budget;
};

G_DEFINE_FINAL_TYPE(HoarderBudgetCard, hoarder_budget_card, ADW_TYPE_PREFERENCES_GROUP)

static void warn(HoarderBudgetCard *self, const char *warning)
{
    gtk_label_set_text(self->warning, warning != NULL ? warning : "");
    gtk_widget_set_visible(GTK_WIDGET(self->warning), warning != NULL);
}

static void show_effect(HoarderBudgetCard *self, const char *coming, const char *going)
{
    /* Translators: what another budget would add to the hoard, or "nothing". */
    g_autofree char *gain = g_strdup_printf(_("Would come: %s"), coming);
    /* Translators: what another budget would take out of the hoard, or "nothing". */
    g_autofree char *loss = g_strdup_printf(_("Would go: %s"), going);
    gtk_label_set_text(self->coming, gain);
    gtk_label_set_text(self->going, loss);
}

static char *describe_amount(GVariant *outlook, const char *files_key, const char *bytes_key,
                             const char *projects_key)
{
    g_autoptr(GVariant) projects = record_list(outlook, projects_key);
    char *amount = NULL;
    if (record_number(outlook, files_key) == 0)
        return g_strdup(_("nothing"));
    wording_take(&amount, record_size(outlook, bytes_key));
    wording_take(&amount, wording_files(record_number(outlook, files_key)));
    if (g_variant_n_children(projects) > 0)
        wording_take(&amount, wording_names(projects));
    return amount;
}

static void on_trial(gpointer preview, GVariant *outlook, const char *problem)
{
    HoarderBudgetCard *self =
        HOARDER_BUDGET_CARD(gtk_widget_get_ancestor(preview, HOARDER_TYPE_BUDGET_CARD));
    if (problem != NULL) {
        show_effect(self, "…", "…");
        warn(self, problem);
        return;
    }
    g_autofree char *coming = describe_amount(outlook, "fetch_files", "fetch_bytes", "coming");
    g_autofree char *going = describe_amount(outlook, "evict_files", "evict_bytes", "going");
    g_autofree char *shortfall = verdict_explain_shortfall(
        hoarder_budget_scale_get(self->scale),
        record_number(hoarder_client_get_status(self->client), "pinned_bytes"),
        record_number(outlook, "needed_budget_bytes"));
    show_effect(self, coming, going);
    warn(self, shortfall);
}

static void on_moved(HoarderBudgetCard *self)
{
    guint64 wish = hoarder_budget_scale_get(self->scale);
    if (!gtk_widget_get_visible(self->preview)) {
        show_effect(self, "…", "…");
        warn(self, NULL);
    }
    gtk_widget_set_visible(self->preview, wish != self->budget);
    hoarder_feed_set_parameters(self->trial, g_variant_new("(t)", wish));
}

static void on_reset(HoarderBudgetCard *self)
{
    hoarder_budget_scale_set(self->scale, self->budget);
    gtk_widget_set_visible(self->preview, FALSE);
}

static void on_apply(HoarderBudgetCard *self)
{
    command_run(self, command_set_budget_bytes(hoarder_budget_scale_get(self->scale)));
}

void hoarder_budget_card_show_outlook(HoarderBudgetCard *self, GVariant *outlook)
{
    g_autoptr(GVariant) former = self->outlook;
    self->outlook = g_variant_ref(outlook);
    hoarder_budget_bar_show(self->bar, outlook, self->budget);
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    HoarderBudgetCard *self = owner;
    guint64 budget = record_number(status, "budget_bytes");
    g_autofree char *usage = wording_share(record_number(status, "hoard_bytes"), budget);
    gtk_label_set_text(self->usage, usage);
    if (budget == self->budget)
        return;
    self->budget = budget;
    on_reset(self);
    if (self->outlook != NULL)
        hoarder_budget_bar_show(self->bar, self->outlook, budget);
}

void hoarder_budget_card_connect(HoarderBudgetCard *self, HoarderClient *client)
{
    self->client = client;
    self->trial = hoarder_feed_attach(self->preview, client, "GetOutlook",
                                      g_variant_new("(t)", (guint64)0), on_trial);
    hoarder_client_follow(client, self, on_status);
}

static void finalize(GObject *object)
{
    g_clear_pointer(&HOARDER_BUDGET_CARD(object)->outlook, g_variant_unref);
    G_OBJECT_CLASS(hoarder_budget_card_parent_class)->finalize(object);
}

static void hoarder_budget_card_class_init(HoarderBudgetCardClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(HOARDER_TYPE_BUDGET_BAR);
    g_type_ensure(HOARDER_TYPE_BUDGET_SCALE);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/pages/budget-card.ui");
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, usage);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, bar);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, scale);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, preview);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, coming);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, going);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetCard, warning);
    gtk_widget_class_bind_template_callback(widget, on_moved);
    gtk_widget_class_bind_template_callback(widget, on_reset);
    gtk_widget_class_bind_template_callback(widget, on_apply);
}

static void hoarder_budget_card_init(HoarderBudgetCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
