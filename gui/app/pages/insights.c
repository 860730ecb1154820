#include "config.h"

#include "app/pages/insights.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/widgets/plot-card.h"
#include "app/widgets/states.h"

/* Replaying the history takes seconds, and a few more accesses change little. */
#define SHELF_LIFE (10 * G_TIME_SPAN_MINUTE)

struct _HoarderInsights {
    AdwBin parent;
    GtkStack *states;
    GtkLabel *headline;
    GtkLabel *comparison;
    AdwActionRow *suggestion;
    GtkWidget *adopt_button;
    GtkBox *plots;
    HoarderClient *client;
    gboolean is_asking;
    gint64 asked_at; /* 0 if there is nothing worth keeping */
    guint64 asked_budget;
    guint64 suggested_budget;
};

G_DEFINE_FINAL_TYPE(HoarderInsights, hoarder_insights, ADW_TYPE_BIN)

static void show_coverage(HoarderInsights *self, GVariant *insights)
{
    gulong days = record_number(insights, "days");
    gulong lru_days = record_number(insights, "lru_covered_days");
    g_autofree char *budget = record_size(insights, "budget_bytes");
    g_autofree char *headline =
        g_strdup_printf(ngettext("On your history, %s would have covered %lu of %lu day",
                                 "On your history, %s would have covered %lu of %lu days", days),
                        budget, (gulong)record_number(insights, "covered_days"), days);
    g_autofree char *comparison = g_strdup_printf(
        ngettext("A day is covered if nothing would have been missed. Just keeping the most "
                 "recently used files would have covered %lu day.",
                 "A day is covered if nothing would have been missed. Just keeping the most "
                 "recently used files would have covered %lu days.",
                 lru_days),
        lru_days);
    gtk_label_set_text(self->headline, headline);
    gtk_label_set_text(self->comparison, comparison);
}

static void show_suggestion(HoarderInsights *self, GVariant *insights)
{
    self->suggested_budget = record_number(insights, "budget_95_bytes");
    g_autofree char *size = wording_size(self->suggested_budget);
    g_autofree char *lru_size = record_size(insights, "lru_budget_95_bytes");
    g_autofree char *title = g_strdup_printf(_("%s would cover 95%% of days"), size);
    g_autofree char *subtitle =
        g_strdup_printf(_("The most recently used files would need %s"), lru_size);
    g_object_set(self->suggestion, "title", title, "subtitle", subtitle, NULL);
    gtk_widget_set_visible(self->adopt_button,
                           self->suggested_budget > record_number(insights, "budget_bytes"));
}

static void show_plots(HoarderInsights *self, GVariant *insights)
{
    GtkWidget *card;
    while ((card = gtk_widget_get_first_child(GTK_WIDGET(self->plots))) != NULL)
        gtk_box_remove(self->plots, card);
    g_autoptr(GVariant) plots = record_list(insights, "plots");
    for (gsize i = 0; i < g_variant_n_children(plots); i++) {
        g_autoptr(GVariant) plot = g_variant_get_child_value(plots, i);
        gtk_box_append(self->plots, plot_card_new(plot));
    }
}

static void ask_if_due(HoarderInsights *self);

static void on_insights(gpointer owner, GVariant *insights, const char *problem)
{
    HoarderInsights *self = owner;
    self->is_asking = FALSE;
    if (insights == NULL || record_number(insights, "days") == 0) {
        self->asked_at = 0;
        states_show(self->states, "empty", problem);
        return;
    }
    show_coverage(self, insights);
    show_suggestion(self, insights);
    show_plots(self, insights);
    states_show(self->states, "insights", NULL);
    ask_if_due(self);
}

static guint64 current_budget(HoarderInsights *self)
{
    return record_number(hoarder_client_get_status(self->client), "budget_bytes");
}

static void ask_if_due(HoarderInsights *self)
{
    if (self->is_asking || !gtk_widget_get_mapped(GTK_WIDGET(self)) ||
        !hoarder_client_is_up(self->client))
        return;
    if (self->asked_at != 0 && g_get_monotonic_time() - self->asked_at < SHELF_LIFE &&
        self->asked_budget == current_budget(self))
        return;
    self->is_asking = TRUE;
    self->asked_at = g_get_monotonic_time();
    self->asked_budget = current_budget(self);
    states_show(self->states, "loading", NULL);
    hoarder_client_call(self->client, "GetInsights", NULL, self, on_insights);
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    if (HOARDER_INSIGHTS(owner)->asked_budget != current_budget(owner))
        ask_if_due(owner);
}

static void on_adopt(HoarderInsights *self)
{
    command_run(self, command_set_budget_bytes(self->suggested_budget));
}

static void hoarder_insights_class_init(HoarderInsightsClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/insights.ui");
    gtk_widget_class_bind_template_child(widget, HoarderInsights, states);
    gtk_widget_class_bind_template_child(widget, HoarderInsights, headline);
    gtk_widget_class_bind_template_child(widget, HoarderInsights, comparison);
    gtk_widget_class_bind_template_child(widget, HoarderInsights, suggestion);
    gtk_widget_class_bind_template_child(widget, HoarderInsights, adopt_button);
    gtk_widget_class_bind_template_child(widget, HoarderInsights, plots);
    gtk_widget_class_bind_template_callback(widget, on_adopt);
}

static void hoarder_insights_init(HoarderInsights *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    states_set_up(self->states);
    g_signal_connect_after(self, "map", G_CALLBACK(ask_if_due), NULL);
}

GtkWidget *hoarder_insights_new(HoarderClient *client)
{
    HoarderInsights *self = g_object_new(HOARDER_TYPE_INSIGHTS, NULL);
    self->client = client;
    hoarder_client_follow(client, self, on_status);
    return GTK_WIDGET(self);
}
