#include "app/widgets/split.h"

#define GAP 12
#define WIDE 720
#define SIDE_WIDTH 380

struct _HoarderSplit {
    GtkWidget parent;
};

G_DEFINE_FINAL_TYPE(HoarderSplit, hoarder_split, GTK_TYPE_WIDGET)

static int least(GtkWidget *child, GtkOrientation orientation, int for_size)
{
    int size = 0;
    gtk_widget_measure(child, orientation, for_size, &size, NULL, NULL, NULL);
    return size;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline)
{
    int first = least(gtk_widget_get_first_child(widget), orientation, -1);
    int second = least(gtk_widget_get_last_child(widget), orientation, -1);
    *minimum = *natural =
        orientation == GTK_ORIENTATION_HORIZONTAL ? MAX(first, second) : first + GAP + second;
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    GtkWidget *first = gtk_widget_get_first_child(widget);
    GtkWidget *second = gtk_widget_get_last_child(widget);
    GtkAllocation one = {0, 0, width, height};
    GtkAllocation other = one;
    other.width = MAX(SIDE_WIDTH, least(second, GTK_ORIENTATION_HORIZONTAL, -1));
    one.width = width - GAP - other.width;
    if (width < WIDE || one.width < least(first, GTK_ORIENTATION_HORIZONTAL, -1)) {
        int most = height - GAP - least(second, GTK_ORIENTATION_VERTICAL, width);
        one.width = other.width = width;
        one.height = MAX(MIN(height / 3, most), least(first, GTK_ORIENTATION_VERTICAL, width));
        other.y = one.height + GAP;
        other.height = height - other.y;
    } else if (gtk_widget_get_direction(widget) == GTK_TEXT_DIR_RTL) {
        one.x = other.width + GAP;
    } else {
        other.x = one.width + GAP;
    }
    gtk_widget_size_allocate(first, &one, -1);
    gtk_widget_size_allocate(second, &other, -1);
}

static void dispose(GObject *object)
{
    GtkWidget *child;
    while ((child = gtk_widget_get_first_child(GTK_WIDGET(object))) != NULL)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(hoarder_split_parent_class)->dispose(object);
}

static void hoarder_split_class_init(HoarderSplitClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->measure = measure;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_GROUP);
}

static void hoarder_split_init(HoarderSplit *self)
{
}
