#include "config.h"

#include "app/pages/overview.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/feed.h"
#include "app/link/record.h"
#include "app/pages/budget-card.h"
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

static void describe_notice(gpointer owner, GVariant *notice, RowContent *row)
{
    HoarderOverview *self = owner;
    GVariant *status = hoarder_client_get_status(self->client);
    const char *key = g_variant_get_string(notice, NULL);
    gulong count = record_number(status, key);
    row->action = (RowAction){"win.page", g_variant_new_string("activity")};
    if (g_str_equal(key, "conflicts")) {
        row->icon = "dialog-warning-symbolic";
        row->style = "warning";
        row->title = g_strdup_printf(ngettext("%lu conflict", "%lu conflicts", count), count);
        row->subtitle = g_strdup(_("Changed both here and on the server. Both versions are kept."));
    } else {
        row->icon = "document-send-symbolic";
        row->title =
            g_strdup_printf(ngettext("%lu unsent change", "%lu unsent changes", count), count);
        row->subtitle = g_strdup(_("Only on this computer so far"));
    }
}

static void describe_pause(RowContent *row)
{
    row->icon = "media-playback-pause-symbolic";
    row->title = g_strdup(_("Learning is paused"));
    row->subtitle = g_strdup(_("What you open now does not shape the hoard"));
    row->button.icon = "media-playback-start-symbolic";
    row->button.label = _("Resume");
    row->button.action =
        (RowAction){COMMAND_ACTION, command_new(_("Could Not Change the Setting"), "SetPaused",
                                                g_variant_new("(b)", FALSE))};
}

static void describe_key(gpointer owner, GVariant *key, RowContent *row)
{
    if (g_str_equal(g_variant_get_string(key, NULL), "paused"))
        describe_pause(row);
    else
        describe_notice(owner, key, row);
}

static void show_notices(HoarderOverview *self, GVariant *status)
{
    static const char *const KEYS[] = {"conflicts", "pending_changes", "paused"};
    g_auto(GVariantBuilder) keys = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    for (gsize i = 0; i < G_N_ELEMENTS(KEYS); i++) {
        if (record_number(status, KEYS[i]) > 0 || record_flag(status, KEYS[i]))
            g_variant_builder_add(&keys, "s", KEYS[i]);
    }
    hoarder_section_show(self->notices, g_variant_builder_end(&keys), describe_key, self);
}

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
    show_notices(self, status);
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
