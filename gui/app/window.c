#include "app/window.h"

#include "app/client.h"
#include "app/overview.h"
#include "app/prepare-dialog.h"
#include "app/project-row.h"
#include "app/record.h"

struct _HoarderWindow {
    AdwApplicationWindow parent;
    GtkStack *pages;
    AdwStatusPage *problem_page;
    HoarderOverview *overview;
    GtkStack *project_pages;
    GtkListView *project_view;
    HoarderClient *client;
};

G_DEFINE_FINAL_TYPE(HoarderWindow, hoarder_window, ADW_TYPE_APPLICATION_WINDOW)

static const char *choose_page(HoarderClient *client)
{
    GVariant *status = hoarder_client_get_status(client);
    if (status == NULL)
        return hoarder_client_get_problem(client) != NULL ? "problem" : "connecting";
    g_autoptr(GVariant) locations = record_list(status, "locations");
    return g_variant_n_children(locations) > 0 ? "hoard" : "no-locations";
}

static void update(HoarderWindow *self)
{
    GVariant *status = hoarder_client_get_status(self->client);
    const char *problem = hoarder_client_get_problem(self->client);
    if (status != NULL)
        hoarder_overview_show(self->overview, status);
    if (problem != NULL) {
        g_autofree char *markup = g_markup_escape_text(problem, -1);
        adw_status_page_set_description(self->problem_page, markup);
    }

    guint projects = g_list_model_get_n_items(hoarder_client_get_projects(self->client));
    const char *page = choose_page(self->client);
    gtk_stack_set_visible_child_name(self->project_pages, projects > 0 ? "list" : "empty");
    gtk_stack_set_visible_child_name(self->pages, page);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "win.prepare", g_str_equal(page, "hoard"));
}

static void prepare(GtkWidget *widget, const char *action, GVariant *parameter)
{
    hoarder_prepare_dialog_run(GTK_WINDOW(widget),
                               hoarder_client_get_agent(HOARDER_WINDOW(widget)->client));
}

static void refresh(GtkWidget *widget, const char *action, GVariant *parameter)
{
    hoarder_client_refresh(HOARDER_WINDOW(widget)->client);
}

static void dispose(GObject *object)
{
    g_clear_object(&HOARDER_WINDOW(object)->client);
    G_OBJECT_CLASS(hoarder_window_parent_class)->dispose(object);
}

static void hoarder_window_class_init(HoarderWindowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_install_action(widget, "win.prepare", NULL, prepare);
    gtk_widget_class_install_action(widget, "win.refresh", NULL, refresh);

    g_type_ensure(HOARDER_TYPE_OVERVIEW);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/window.ui");
    gtk_widget_class_bind_template_child(widget, HoarderWindow, pages);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, problem_page);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, overview);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, project_pages);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, project_view);
}

static void hoarder_window_init(HoarderWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->client = hoarder_client_new();

    g_autoptr(GtkListItemFactory) factory = hoarder_project_row_factory_new();
    g_autoptr(GtkNoSelection) model =
        gtk_no_selection_new(g_object_ref(hoarder_client_get_projects(self->client)));
    g_object_set(self->project_view, "factory", factory, "model", model, NULL);

    g_signal_connect_object(self->client, "changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    update(self);
}

HoarderWindow *hoarder_window_new(GtkApplication *application)
{
    return g_object_new(HOARDER_TYPE_WINDOW, "application", application, NULL);
}
