#include "app/widgets/plot-card.h"

#include "app/link/record.h"
#include "plots/plot.h"

#define HEIGHT 270
#define CAPTION_SCALE 0.82

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer plot)
{
    GdkRGBA ink;
    gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
    g_autoptr(PangoFontDescription) font = pango_font_description_copy(
        pango_context_get_font_description(gtk_widget_get_pango_context(GTK_WIDGET(area))));
    double size = pango_font_description_get_size(font) * CAPTION_SCALE;
    if (pango_font_description_get_size_is_absolute(font))
        pango_font_description_set_absolute_size(font, size);
    else
        pango_font_description_set_size(font, (int)size);
    PlotStyle style = {{ink.red, ink.green, ink.blue},
                       adw_style_manager_get_dark(adw_style_manager_get_default()),
                       font};
    plot_draw(cairo, plot, width, height, &style);
}

GtkWidget *plot_card_new(GVariant *plot)
{
    g_autofree char *title = g_markup_escape_text(record_text(plot, "title"), -1);
    g_autofree char *description = g_markup_escape_text(record_text(plot, "description"), -1);
    GtkDrawingArea *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT,
                                        "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, "css-classes",
                                        (const char *[]){"card", "padded", NULL}, NULL);
    gtk_drawing_area_set_draw_func(area, draw, g_variant_ref(plot),
                                   (GDestroyNotify)g_variant_unref);
    gtk_accessible_update_property(GTK_ACCESSIBLE(area), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   record_text(plot, "title"), -1);
    AdwPreferencesGroup *group =
        g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title, "description", description, NULL);
    adw_preferences_group_add(group, GTK_WIDGET(area));
    return GTK_WIDGET(group);
}
