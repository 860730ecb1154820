#include "config.h"

#include "app/pages/setup.h"

#include <gio/gunixmounts.h>
#include <glib/gi18n.h>

#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/mounted.h"
#include "app/widgets/budget-scale.h"
#include "app/widgets/chooser.h"
#include "app/widgets/section.h"
#include "app/widgets/states.h"

#define GIBIBYTE ((guint64)1 << 30)

struct _HoarderSetup {
    AdwBin parent;
    GtkStack *steps;
    GtkWidget *back;
    HoarderSection *offers;
    GtkEditable *name;
    AdwActionRow *source_row;
    GtkLabel *view;
    GtkWidget *budget_group;
    HoarderBudgetScale *budget;
    GtkLabel *problem;
    GtkWidget *add_button;
    AdwStatusPage *working;
    HoarderClient *client;
    GUnixMountMonitor *monitor;
    char *source;
    gboolean is_first_run;
};

G_DEFINE_FINAL_TYPE(HoarderSetup, hoarder_setup, ADW_TYPE_BIN)

static gboolean is_at(HoarderSetup *self, const char *step)
{
    return g_strcmp0(gtk_stack_get_visible_child_name(self->steps), step) == 0;
}

static void go_to(HoarderSetup *self, const char *step)
{
    gtk_stack_set_visible_child_name(self->steps, step);
    gtk_widget_set_visible(self->back,
                           is_at(self, "details") || (is_at(self, "folder") && self->is_first_run));
}

static void on_back(HoarderSetup *self)
{
    go_to(self, is_at(self, "details") ? "folder" : "welcome");
}

static void on_start(HoarderSetup *self)
{
    go_to(self, "folder");
}

static void describe_offer(gpointer owner, GVariant *offer, RowContent *row)
{
    row->icon = "folder-remote-symbolic";
    row->title = g_strdup(record_text(offer, "name"));
    row->subtitle = g_strdup(record_text(offer, "origin"));
    row->action = (RowAction){"setup.take", offer};
}

static void show_offers(HoarderSetup *self)
{
    hoarder_section_show(self->offers, mounted_list(hoarder_client_get_status(self->client)),
                         describe_offer, NULL);
}

static void take_folder(HoarderSetup *self, const char *path, const char *name)
{
    g_autofree char *shown = place_text(path);
    g_autofree char *usable = g_strdelimit(g_strdup(name + strspn(name, "./")), "/", '-');
    g_free(self->source);
    self->source = g_strdup(path);
    adw_action_row_set_subtitle(self->source_row, shown);
    gtk_editable_set_text(self->name, usable);
    gtk_widget_set_visible(GTK_WIDGET(self->problem), FALSE);
    go_to(self, "details");
    gtk_widget_grab_focus(self->add_button);
}

static void take_offer(GtkWidget *widget, const char *action, GVariant *offer)
{
    take_folder(HOARDER_SETUP(widget), record_path(offer, "path"), record_text(offer, "name"));
}

static void on_chosen(gpointer widget, const char *const *paths)
{
    g_autofree char *name = place_name(paths[0]);
    take_folder(widget, paths[0], name);
}

static void on_browse(HoarderSetup *self)
{
    chooser_run(self, (Choice){_("Choose a Folder"), .wants_folder = TRUE}, on_chosen);
}

static void on_name_changed(HoarderSetup *self)
{
    const char *name = gtk_editable_get_text(self->name);
    g_autofree char *view =
        g_strdup_printf(_("Its files will be in ~/Hoarder/%s, online and offline."), name);
    gtk_label_set_text(self->view, view);
    gtk_widget_set_sensitive(self->add_button, *name != '\0');
}

static void show_problem(HoarderSetup *self, const char *problem)
{
    gtk_label_set_text(self->problem, problem);
    gtk_widget_set_visible(GTK_WIDGET(self->problem), TRUE);
    go_to(self, "details");
}

static void on_added(gpointer owner, GVariant *location, const char *problem)
{
    if (problem != NULL)
        show_problem(owner, problem);
    else
        g_signal_emit_by_name(owner, "finished");
}

static void add_location(gpointer owner, GVariant *status, const char *problem)
{
    HoarderSetup *self = owner;
    if (problem != NULL)
        show_problem(self, problem);
    else
        hoarder_client_call(
            self->client, "AddLocation",
            g_variant_new("(s^ay^ay)", gtk_editable_get_text(self->name), self->source, ""), self,
            on_added);
}

static void on_add(HoarderSetup *self)
{
    g_autofree char *bytes =
        g_strdup_printf("%" G_GUINT64_FORMAT, hoarder_budget_scale_get(self->budget));
    go_to(self, "working");
    states_describe(self->working, "");
    if (self->is_first_run)
        hoarder_client_call(self->client, "SetBudget", g_variant_new("(s)", bytes), self,
                            add_location);
    else
        add_location(self, NULL, NULL);
}

static void on_progress(HoarderSetup *self, const char *phase, guint64 done)
{
    g_autofree char *files = wording_files(done);
    if (g_str_equal(phase, "indexing"))
        states_describe(self->working, files);
}

gboolean hoarder_setup_is_working(HoarderSetup *self)
{
    return is_at(self, "working");
}

static void finalize(GObject *object)
{
    g_clear_object(&HOARDER_SETUP(object)->monitor);
    g_free(HOARDER_SETUP(object)->source);
    G_OBJECT_CLASS(hoarder_setup_parent_class)->finalize(object);
}

static void hoarder_setup_class_init(HoarderSetupClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("finished", HOARDER_TYPE_SETUP, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_install_action(widget, "setup.take", "a{sv}", take_offer);
    g_type_ensure(HOARDER_TYPE_BUDGET_SCALE);
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/setup.ui");
    gtk_widget_class_bind_template_child(widget, HoarderSetup, steps);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, back);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, offers);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, name);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, source_row);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, view);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, budget_group);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, budget);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, problem);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, add_button);
    gtk_widget_class_bind_template_child(widget, HoarderSetup, working);
    gtk_widget_class_bind_template_callback(widget, on_back);
    gtk_widget_class_bind_template_callback(widget, on_start);
    gtk_widget_class_bind_template_callback(widget, on_browse);
    gtk_widget_class_bind_template_callback(widget, on_name_changed);
    gtk_widget_class_bind_template_callback(widget, on_add);
}

static void hoarder_setup_init(HoarderSetup *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *hoarder_setup_new(HoarderClient *client, gboolean is_first_run)
{
    HoarderSetup *self = g_object_new(HOARDER_TYPE_SETUP, NULL);
    guint64 budget = record_number(hoarder_client_get_status(client), "budget_bytes");
    self->client = client;
    self->is_first_run = is_first_run;
    self->monitor = g_unix_mount_monitor_get();
    hoarder_budget_scale_set(self->budget, budget > GIBIBYTE ? budget - budget % GIBIBYTE : budget);
    gtk_widget_set_visible(self->budget_group, is_first_run);
    g_signal_connect_object(self->monitor, "mounts-changed", G_CALLBACK(show_offers), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(client, "progress", G_CALLBACK(on_progress), self, G_CONNECT_SWAPPED);
    show_offers(self);
    go_to(self, is_first_run ? "welcome" : "folder");
    return GTK_WIDGET(self);
}
