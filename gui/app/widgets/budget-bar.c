#include "config.h"

#include "app/widgets/budget-bar.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/link/record.h"
#include "app/link/wording.h"

#define GAP 2
#define THINNEST_PART 4

/* Each name is a colour and a class in style.css. The last part is what the others leave. */
static const struct {
    const char *key;
    const char *title;
    const char *name;
} PARTS[] = {
    {"pinned_bytes", N_("Pinned"), "budget_pinned"},
    {"project_bytes", N_("Projects"), "budget_projects"},
    {"other_bytes", N_("Other"), "budget_other"},
    {NULL, N_("Free"), "budget_free"},
};
#define PART_COUNT G_N_ELEMENTS(PARTS)

struct _HoarderBudgetBar {
    AdwBin parent;
    GtkDrawingArea *bar;
    GtkBox *legend;
    GtkLabel *sizes[PART_COUNT];
    guint64 bytes[PART_COUNT];
};

G_DEFINE_FINAL_TYPE(HoarderBudgetBar, hoarder_budget_bar, ADW_TYPE_BIN)

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer data)
{
    HoarderBudgetBar *self = data;
    double total = 0;
    double room = width + GAP;
    for (gsize i = 0; i < PART_COUNT; i++) {
        total += (double)self->bytes[i];
        room -= self->bytes[i] > 0 ? THINNEST_PART + GAP : 0;
    }
    gboolean is_mirrored = gtk_widget_get_direction(GTK_WIDGET(area)) == GTK_TEXT_DIR_RTL;
    double x = 0;
    for (gsize i = 0; i < PART_COUNT; i++) {
        if (self->bytes[i] == 0)
            continue;
        double length = THINNEST_PART + room * (double)self->bytes[i] / total;
        GdkRGBA colour = {0};
        gtk_style_context_lookup_color(gtk_widget_get_style_context(GTK_WIDGET(area)),
                                       PARTS[i].name, &colour);
        gdk_cairo_set_source_rgba(cairo, &colour);
        cairo_rectangle(cairo, round(is_mirrored ? width - x - length : x), 0, round(length),
                        height);
        cairo_fill(cairo);
        x += length + GAP;
    }
}

void hoarder_budget_bar_show(HoarderBudgetBar *self, GVariant *outlook, guint64 budget)
{
    guint64 left = budget;
    g_autofree char *summary = NULL;
    for (gsize i = 0; i < PART_COUNT; i++) {
        self->bytes[i] = PARTS[i].key != NULL ? record_number(outlook, PARTS[i].key) : left;
        left -= MIN(left, self->bytes[i]);
        g_autofree char *size = wording_size(self->bytes[i]);
        gtk_label_set_text(self->sizes[i], size);
        wording_take(&summary, g_strdup_printf("%s: %s", _(PARTS[i].title), size));
    }
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->bar), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   summary, -1);
    gtk_widget_queue_draw(GTK_WIDGET(self->bar));
}

static GtkWidget *legend_label_new(const char *text, const char *style)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                        PANGO_ELLIPSIZE_END, "css-classes",
                        (const char *[]){"caption", "numeric", style, NULL}, NULL);
}

static void add_to_legend(HoarderBudgetBar *self, gsize part)
{
    GtkGrid *entry = g_object_new(GTK_TYPE_GRID, "column-spacing", 5, "hexpand", TRUE, NULL);
    GtkWidget *swatch = g_object_new(ADW_TYPE_BIN, "valign", GTK_ALIGN_CENTER, "css-classes",
                                     (const char *[]){"swatch", PARTS[part].name, NULL}, NULL);
    self->sizes[part] = GTK_LABEL(legend_label_new("", "dim-label"));
    gtk_grid_attach(entry, swatch, 0, 0, 1, 1);
    gtk_grid_attach(entry, legend_label_new(_(PARTS[part].title), NULL), 1, 0, 1, 1);
    gtk_grid_attach(entry, GTK_WIDGET(self->sizes[part]), 1, 1, 1, 1);
    gtk_box_append(self->legend, GTK_WIDGET(entry));
}

static void hoarder_budget_bar_class_init(HoarderBudgetBarClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/widgets/budget-bar.ui");
    gtk_widget_class_bind_template_child(widget, HoarderBudgetBar, bar);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetBar, legend);
}

static void hoarder_budget_bar_init(HoarderBudgetBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->bar, draw, self, NULL);
    for (gsize i = 0; i < PART_COUNT; i++)
        add_to_legend(self, i);
}
