#include "config.h"

#include "app/overview.h"

#include <glib/gi18n.h>

#include "app/record.h"

struct _HoarderOverview {
    AdwBin parent;
    GtkImage *icon;
    GtkLabel *state;
    GtkLabel *explanation;
    GtkLabel *usage;
    GtkLevelBar *level;
};

G_DEFINE_FINAL_TYPE(HoarderOverview, hoarder_overview, ADW_TYPE_BIN)

static void append_location_trouble(GString *text, GVariant *location)
{
    const char *problem = record_text(location, "problem");
    if (*problem == '\0' && g_str_equal(record_text(location, "state"), "connected"))
        return;
    if (text->len > 0)
        g_string_append_c(text, '\n');
    /* Translators: a location's name, and what is wrong with it. */
    g_string_append_printf(text, _("%s: %s"), record_text(location, "name"),
                           *problem != '\0' ? problem : _("Out of reach."));
}

static char *explain_state(GVariant *status)
{
    if (record_flag(status, "offline_by_choice"))
        return g_strdup(_("Only hoarded files open until you run “hoarder online”."));
    GString *text = g_string_new(NULL);
    g_autoptr(GVariant) locations = record_list(status, "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        append_location_trouble(text, location);
    }
    if (text->len == 0)
        g_string_append(text, _("All your files are in reach."));
    return g_string_free(text, FALSE);
}

static void show_state(HoarderOverview *self, GVariant *status)
{
    gboolean is_connected = g_str_equal(record_text(status, "state"), "connected");
    g_autofree char *explanation = explain_state(status);
    gtk_label_set_text(self->state, is_connected ? _("Connected") : _("Offline"));
    gtk_label_set_text(self->explanation, explanation);
    gtk_image_set_from_icon_name(self->icon, is_connected ? "network-transmit-receive-symbolic"
                                                          : "network-offline-symbolic");
}

static void show_usage(HoarderOverview *self, GVariant *status)
{
    g_autofree char *hoard = record_size(status, "hoard_bytes");
    g_autofree char *budget = record_size(status, "budget_bytes");
    /* Translators: two sizes, as in "1.2 GiB of 20.0 GiB hoarded". */
    g_autofree char *usage = g_strdup_printf(_("%s of %s hoarded"), hoard, budget);
    double hoard_bytes = (double)record_number(status, "hoard_bytes");
    double budget_bytes = (double)record_number(status, "budget_bytes");
    gtk_label_set_text(self->usage, usage);
    gtk_level_bar_set_value(self->level, MIN(hoard_bytes / MAX(budget_bytes, 1), 1));
}

void hoarder_overview_show(HoarderOverview *self, GVariant *status)
{
    show_state(self, status);
    show_usage(self, status);
}

static void hoarder_overview_class_init(HoarderOverviewClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/overview.ui");
    gtk_widget_class_bind_template_child(widget, HoarderOverview, icon);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, state);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, explanation);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, usage);
    gtk_widget_class_bind_template_child(widget, HoarderOverview, level);
}

static void hoarder_overview_init(HoarderOverview *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    /* These would colour the bar like a battery's, but no level of the hoard is a bad one. */
    gtk_level_bar_remove_offset_value(self->level, GTK_LEVEL_BAR_OFFSET_LOW);
    gtk_level_bar_remove_offset_value(self->level, GTK_LEVEL_BAR_OFFSET_HIGH);
    gtk_level_bar_remove_offset_value(self->level, GTK_LEVEL_BAR_OFFSET_FULL);
}
