#include "config.h"

#include "app/pages/pins.h"

#include <glib/gi18n.h>

#include "app/link/feed.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/verdict.h"
#include "app/widgets/describe.h"
#include "app/widgets/readiness.h"
#include "app/widgets/section.h"
#include "app/widgets/states.h"

struct _HoarderPins {
    AdwBin parent;
    GtkStack *states;
    GtkLabel *warning;
    HoarderSection *files;
    HoarderSection *projects;
    HoarderClient *client;
    HoarderFeed *pins;
};

G_DEFINE_FINAL_TYPE(HoarderPins, hoarder_pins, ADW_TYPE_BIN)

static void describe_pin(gpointer owner, GVariant *pin, RowContent *row)
{
    HoarderPins *self = owner;
    const char *path = record_path(pin, "path");
    row->title = place_name(path);
    readiness_describe(pin, row);
    wording_take(&row->subtitle, place_folder(hoarder_client_get_status(self->client), path));
    describe_pin_button(row, TRUE, (RowAction){"win.unpin", g_variant_new_bytestring(path)});
}

static void choose_state(HoarderPins *self)
{
    gboolean has_any = gtk_widget_get_visible(GTK_WIDGET(self->files)) ||
                       gtk_widget_get_visible(GTK_WIDGET(self->projects));
    if (hoarder_feed_get_answer(self->pins) != NULL)
        states_show(self->states, has_any ? "pins" : "empty", NULL);
}

static void on_pins(gpointer owner, GVariant *pins, const char *problem)
{
    HoarderPins *self = owner;
    if (problem != NULL) {
        states_show(self->states, NULL, problem);
        return;
    }
    hoarder_section_show(self->files, pins, describe_pin, self);
    choose_state(self);
}

static void on_projects(gpointer owner, GVariant *projects, const char *problem)
{
    HoarderPins *self = owner;
    if (problem != NULL)
        return;
    g_autoptr(GVariant) pinned = records_where(projects, "pinned", TRUE);
    hoarder_section_show(self->projects, pinned, describe_project, NULL);
    choose_state(self);
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    HoarderPins *self = owner;
    g_autofree char *shortfall = verdict_explain_shortfall(
        record_number(status, "budget_bytes"), record_number(status, "pinned_bytes"), 0);
    gtk_label_set_text(self->warning, shortfall != NULL ? shortfall : "");
    gtk_widget_set_visible(GTK_WIDGET(self->warning), shortfall != NULL);
}

static void hoarder_pins_class_init(HoarderPinsClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/pins.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPins, states);
    gtk_widget_class_bind_template_child(widget, HoarderPins, warning);
    gtk_widget_class_bind_template_child(widget, HoarderPins, files);
    gtk_widget_class_bind_template_child(widget, HoarderPins, projects);
}

static void hoarder_pins_init(HoarderPins *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    states_set_up(self->states);
}

GtkWidget *hoarder_pins_new(HoarderClient *client)
{
    HoarderPins *self = g_object_new(HOARDER_TYPE_PINS, NULL);
    self->client = client;
    self->pins = hoarder_feed_attach(self, client, "ListPins", NULL, on_pins);
    hoarder_feed_attach(self, client, "ListProjects", g_variant_new("(b)", FALSE), on_projects);
    hoarder_client_follow(client, self, on_status);
    return GTK_WIDGET(self);
}
