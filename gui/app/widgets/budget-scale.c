#include "app/widgets/budget-scale.h"

#include <math.h>
#include <sys/statvfs.h>

#include "app/link/wording.h"

#define MEBIBYTE ((guint64)1 << 20)
#define PEBIBYTE ((guint64)1 << 50)
#define USUAL_LEAST (100 * MEBIBYTE)

struct _HoarderBudgetScale {
    AdwBin parent;
    GtkRange *scale;
    GtkLabel *size;
    GArray *stops; /* guint64 bytes, rising */
    gboolean is_setting;
};

G_DEFINE_FINAL_TYPE(HoarderBudgetScale, hoarder_budget_scale, ADW_TYPE_BIN)

static guint64 disk_bytes(void)
{
    struct statvfs disk;
    gboolean is_known =
        statvfs(g_get_user_data_dir(), &disk) == 0 || statvfs(g_get_home_dir(), &disk) == 0;
    return is_known ? (guint64)disk.f_blocks * disk.f_frsize : 0;
}

/* Those from `least` up to but not including `most`. */
static void add_round_stops(GArray *stops, guint64 least, guint64 most)
{
    static const guint STEPS[] = {1,  2,  3,  4,  5,   6,   8,   10,  15,  20, 25,
                                  30, 40, 50, 75, 100, 150, 200, 300, 500, 750};
    for (guint64 unit = MEBIBYTE; unit < PEBIBYTE; unit *= 1024) {
        for (gsize i = 0; i < G_N_ELEMENTS(STEPS); i++) {
            guint64 stop = unit * STEPS[i];
            if (stop >= least && stop < most)
                g_array_append_val(stops, stop);
        }
    }
}

guint64 hoarder_budget_scale_get(HoarderBudgetScale *self)
{
    return g_array_index(self->stops, guint64, lround(gtk_range_get_value(self->scale)));
}

static void show_size(HoarderBudgetScale *self)
{
    g_autofree char *size = wording_size(hoarder_budget_scale_get(self));
    gtk_label_set_text(self->size, size);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                   size, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, size, -1);
}

static void on_value_changed(HoarderBudgetScale *self)
{
    if (self->is_setting)
        return;
    show_size(self);
    g_signal_emit_by_name(self, "moved");
}

void hoarder_budget_scale_set(HoarderBudgetScale *self, guint64 bytes)
{
    g_array_set_size(self->stops, 0);
    add_round_stops(self->stops, MIN(USUAL_LEAST, bytes / 8), bytes);
    guint position = self->stops->len;
    g_array_append_val(self->stops, bytes);
    add_round_stops(self->stops, bytes + 1, disk_bytes());
    self->is_setting = TRUE;
    gtk_adjustment_configure(gtk_range_get_adjustment(self->scale), position, 0,
                             self->stops->len - 1, 1, 4, 0);
    self->is_setting = FALSE;
    show_size(self);
}

static void finalize(GObject *object)
{
    g_array_unref(HOARDER_BUDGET_SCALE(object)->stops);
    G_OBJECT_CLASS(hoarder_budget_scale_parent_class)->finalize(object);
}

static void hoarder_budget_scale_class_init(HoarderBudgetScaleClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("moved", HOARDER_TYPE_BUDGET_SCALE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/widgets/budget-scale.ui");
    gtk_widget_class_bind_template_child(widget, HoarderBudgetScale, scale);
    gtk_widget_class_bind_template_child(widget, HoarderBudgetScale, size);
    gtk_widget_class_bind_template_callback(widget, on_value_changed);
}

static void hoarder_budget_scale_init(HoarderBudgetScale *self)
{
    self->stops = g_array_new(FALSE, FALSE, sizeof(guint64));
    gtk_widget_init_template(GTK_WIDGET(self));
    hoarder_budget_scale_set(self, 0);
}
