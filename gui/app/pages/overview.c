#include "config.h"

#include "app/pages/overview.h"

#include <glib/gi18n.h>

#include "app/link/feed.h"
#include "app/link/record.h"
#include "app/pages/budget-card.h"
#include "app/pages/notices.h"
#include "app/pages/verdict.h"
#include "app/widgets/describe.h"
#include "app/widgets/section.h"

struct _HoarderOverview {
    AdwBin parent;
    GtkImage *icon;
    GtkLabel *connection;
    GtkLabel *title;
    GtkLabel *explanation;
    GtkWidget *prepare_button;
    GtkWidget *online_button;
    GtkWidget *miss_button;
    HoarderSection *notices;
    HoarderBudgetCard *budget;
    HoarderSection *locations;
    HoarderClient *client;
    HoarderFeed *outlook;
};

G_DEFINE_FINAL_TYPE(HoarderOverview, hoarder_overview, ADW_TYPE_BIN)

static void show_verdict(HoarderOverview *self, const char *problem)
{
    GVariant *status = hoarder_client_get_status(self->client);
    Verdict verdict = verdict_reach(status, hoarder_feed_get_answer(self->outlook));
    g_autofree char *explanation = verdict.explanation;
    gtk_image_set_from_icon_name(self->icon, verdict.icon);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon),
                               (const char *[]){"emblem", verdict.style, NULL});
    gboolean reaches_all = g_str_equal(record_text(status, "state"), "connected");
    gtk_label_set_text(self->connection, reaches_all ? _("Connected") : _("Partly connected"));
    gtk_widget_set_visible(GTK_WIDGET(self->connection), !verdict.is_offline);
    gtk_label_set_text(self->title, verdict.title);
    gtk_label_set_text(self->explanation, problem != NULL ? problem : explanation);
    gtk_widget_set_visible(self->prepare_button, !verdict.is_offline);
    gtk_widget_set_visible(self->miss_button, verdict.is_offline);
    gtk_widget_set_visible(self->online_button, record_flag(status, "offline_by_choice"));
}

static void on_outlook(gpointer owner, GVariant *outlook, const char *problem)
{
    HoarderOverview *self = owner;
    show_verdict(self, problem);
    if (outlook != NULL)
        hoarder_budget_card_show_outlook(self->budget, outlook);
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    HoarderOverview *self = owner;
    show_verdict(self, NULL);
    notices_show(self->notices, status);
    hoarder_section_show_key(self->locations, status, "locations", describe_location, NULL);
}

static void hoarder_overview_class_init(HoarderOverviewClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(HOARDER_TYPE_BUDGET_CARD);
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/overview.ui");
    gtk_widget_class_bind_template_child(widget, HoarderOverview, icon);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, connection);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, title);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, explanation);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, prepare_button);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, online_button);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, miss_button);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, notices);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, budget);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, locations);
}

static void hoarder_overview_init(HoarderOverview *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *hoarder_overview_new(HoarderClient *client)
{
    HoarderOverview *self = g_object_new(HOARDER_TYPE_OVERVIEW, NULL);
    self->client = client;
    self->outlook = hoarder_feed_attach(self, client, "GetOutlook",
                                        g_variant_new("(t)", (guint64)0), on_outlook);
    hoarder_budget_card_connect(self->budget, client);
    hoarder_client_follow(client, self, on_status);
    return GTK_WIDGET(self);
}
