#include "config.h"

#include "app/window.h"

#include <glib/gi18n.h>

#include "app/dialogs/dialog.h"
#include "app/dialogs/miss-dialog.h"
#include "app/dialogs/preferences.h"
#include "app/dialogs/prepare-dialog.h"
#include "app/dialogs/project-dialog.h"
#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/pages/activity.h"
#include "app/pages/insights.h"
#include "app/pages/overview.h"
#include "app/pages/pins.h"
#include "app/pages/projects.h"
#include "app/pages/rescue-bar.h"
#include "app/pages/setup.h"
#include "app/widgets/chooser.h"
#include "app/widgets/states.h"

static const struct {
    const char *name;
    const char *title;
    const char *icon;
    GtkWidget *(*create)(HoarderClient *client);
} PAGES[] = {
    {"overview", N_("Overview"), APP_ID "-symbolic", hoarder_overview_new},
    {"projects", N_("Projects"), "projects-symbolic", hoarder_projects_new},
    {"pins", N_("Pins"), "pinned-symbolic", hoarder_pins_new},
    {"activity", N_("Activity"), "document-open-recent-symbolic", hoarder_activity_new},
    {"insights", N_("Insights"), "insights-symbolic", hoarder_insights_new},
};

/* Long enough to read one and reach its button. */
#define TOAST_SECONDS 15

struct _HoarderWindow {
    AdwApplicationWindow parent;
    AdwToastOverlay *toasts;
    GtkStack *modes;
    GtkStack *waiting;
    AdwStatusPage *down;
    AdwBin *first_run;
    AdwViewSwitcherTitle *switcher;
    AdwViewSwitcherBar *switcher_bar;
    AdwViewStack *pages;
    GtkDropTarget *drop;
    HoarderRescueBar *rescue_bar;
    HoarderClient *client;
    GtkWindow *dialog; /* weak: the one that a second request reuses or replaces */
    const char *requested_action;
    GVariant *requested_target;
};

G_DEFINE_FINAL_TYPE(HoarderWindow, hoarder_window, ADW_TYPE_APPLICATION_WINDOW)

gboolean hoarder_window_has_page(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(PAGES); i++) {
        if (g_str_equal(PAGES[i].name, name))
            return TRUE;
    }
    return FALSE;
}

static void present(HoarderWindow *self, GtkWindow *dialog)
{
    /* Going offline carries on beneath the newcomer, since closing it would cancel it. */
    gboolean keeps_former = self->dialog != NULL && HOARDER_IS_PREPARE_DIALOG(self->dialog);
    if (keeps_former) {
        dialog_present(dialog, self->dialog);
        return;
    }
    if (self->dialog != NULL)
        gtk_window_destroy(self->dialog);
    g_set_weak_pointer(&self->dialog, dialog);
    dialog_present(dialog, GTK_WINDOW(self));
}

static void prepare(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    HoarderWindow *self = window;
    if (self->dialog == NULL || !HOARDER_IS_PREPARE_DIALOG(self->dialog))
        present(self, hoarder_prepare_dialog_new(self->client));
    else
        gtk_window_present(self->dialog);
    hoarder_prepare_dialog_start(HOARDER_PREPARE_DIALOG(self->dialog));
}

static void on_reported(HoarderWindow *self)
{
    GVariant *status = hoarder_client_get_status(self->client);
    gboolean is_connected = g_str_equal(record_text(status, "state"), "connected");
    AdwToast *toast =
        adw_toast_new(is_connected ? _("Reported") : _("It will arrive when you reconnect"));
    adw_toast_set_timeout(toast, TOAST_SECONDS);
    adw_toast_overlay_add_toast(self->toasts, toast);
}

static void report_miss(GSimpleAction *action, GVariant *path, gpointer window)
{
    HoarderWindow *self = window;
    GtkWindow *dialog = hoarder_miss_dialog_new(self->client, g_variant_get_bytestring(path));
    g_signal_connect_object(dialog, "reported", G_CALLBACK(on_reported), self, G_CONNECT_SWAPPED);
    present(self, dialog);
}

static void open_project(GSimpleAction *action, GVariant *project, gpointer window)
{
    present(window, hoarder_project_dialog_new(HOARDER_WINDOW(window)->client, project));
}

static void show_preferences(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    present(window, hoarder_preferences_new(HOARDER_WINDOW(window)->client));
}

static void show_page(GSimpleAction *action, GVariant *name, gpointer window)
{
    adw_view_stack_set_visible_child_name(HOARDER_WINDOW(window)->pages,
                                          g_variant_get_string(name, NULL));
}

static void search(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    AdwViewStack *pages = HOARDER_WINDOW(window)->pages;
    adw_view_stack_set_visible_child_name(pages, "projects");
    hoarder_projects_start_search(HOARDER_PROJECTS(adw_view_stack_get_visible_child(pages)));
}

static void pin(gpointer window, const char *const *paths)
{
    adw_view_stack_set_visible_child_name(HOARDER_WINDOW(window)->pages, "pins");
    command_run(window, command_pin(paths));
}

static void unpin(GSimpleAction *action, GVariant *target, gpointer window)
{
    const char *path = g_variant_get_bytestring(target);
    g_autofree char *name = place_name(path);
    g_autofree char *title = g_markup_printf_escaped(_("Unpinned “%s”"), name);
    command_run(window, command_unpin(path));
    adw_toast_overlay_add_toast(
        HOARDER_WINDOW(window)->toasts,
        g_object_new(ADW_TYPE_TOAST, "title", title, "button-label", _("_Undo"), "action-name",
                     COMMAND_ACTION, "action-target", command_pin((const char *[]){path, NULL}),
                     "priority", ADW_TOAST_PRIORITY_HIGH, "timeout", TOAST_SECONDS, NULL));
}

static void choose_pins(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    gboolean wants_folder = g_str_equal(g_action_get_name(G_ACTION(action)), "pin-folders");
    Choice choice = {wants_folder ? _("Pin Folders") : _("Pin Files"), wants_folder, TRUE,
                     hoarder_client_get_status(HOARDER_WINDOW(window)->client)};
    chooser_run(window, choice, pin);
}

static gboolean on_drop(HoarderWindow *self, const GValue *files)
{
    g_auto(GStrv) paths = chooser_paths_of(g_value_get_boxed(files));
    if (paths != NULL)
        pin(self, (const char *const *)paths);
    return paths != NULL;
}

static void sync_now(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    command_run(window, command_new(_("Could Not Sync"), "Sync", NULL));
}

static void set_offline(GSimpleAction *action, GVariant *is_offline, gpointer window)
{
    command_run(window, command_new(_("Could Not Change the Setting"), "SetOffline",
                                    g_variant_new_tuple(&is_offline, 1)));
}

/* They work only while there is an agent with a location. */
static const GActionEntry ACTIONS[] = {
    {"prepare", prepare},
    {"report-miss", report_miss, "ay"},
    {"open-project", open_project, "a{sv}"},
    {"preferences", show_preferences},
    {"page", show_page, "s"},
    {"search", search},
    {"pin-files", choose_pins},
    {"pin-folders", choose_pins},
    {"unpin", unpin, "ay"},
    {"sync", sync_now},
    {"offline", NULL, NULL, "false", set_offline},
};

static GSimpleAction *action_named(HoarderWindow *self, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name));
}

static void on_set_up(HoarderWindow *self)
{
    adw_bin_set_child(self->first_run, NULL);
    hoarder_client_refresh(self->client);
}

static const char *choose_mode(HoarderWindow *self)
{
    if (!hoarder_client_is_up(self->client))
        return "waiting";
    GtkWidget *setup = adw_bin_get_child(self->first_run);
    if (record_count(hoarder_client_get_status(self->client), "locations") > 0 &&
        (setup == NULL || !hoarder_setup_is_working(HOARDER_SETUP(setup))))
        return "hoard";
    if (setup == NULL) {
        setup = hoarder_setup_new(self->client, TRUE);
        g_signal_connect_swapped(setup, "finished", G_CALLBACK(on_set_up), self);
        adw_bin_set_child(self->first_run, setup);
    }
    return "first-run";
}

static void show_status(HoarderWindow *self, GVariant *status)
{
    guint conflicts = record_number(status, "conflicts");
    g_object_set(adw_view_stack_get_page(self->pages,
                                         adw_view_stack_get_child_by_name(self->pages, "activity")),
                 "badge-number", conflicts, "needs-attention", conflicts > 0, NULL);
    g_simple_action_set_state(action_named(self, "offline"),
                              g_variant_new_boolean(record_flag(status, "offline_by_choice")));

    const char *action = g_steal_pointer(&self->requested_action);
    g_autoptr(GVariant) target = g_steal_pointer(&self->requested_target);
    if (action != NULL)
        g_action_activate(G_ACTION(action_named(self, action)), target);
}

static void update(HoarderWindow *self)
{
    const char *problem = hoarder_client_get_problem(self->client);
    const char *mode = choose_mode(self);
    if (problem != NULL) {
        states_describe(self->down, problem);
        states_show(self->waiting, "down", NULL);
    }
    gtk_stack_set_visible_child_name(self->modes, mode);
    for (gsize i = 0; i < G_N_ELEMENTS(ACTIONS); i++)
        g_simple_action_set_enabled(action_named(self, ACTIONS[i].name),
                                    g_str_equal(mode, "hoard"));
    if (hoarder_client_is_up(self->client))
        show_status(self, hoarder_client_get_status(self->client));
}

static void on_retry(HoarderWindow *self)
{
    states_show(self->waiting, "loading", NULL);
    hoarder_client_refresh(self->client);
}

static gboolean place_switcher(GtkWidget *window, GdkFrameClock *clock, gpointer data)
{
    HoarderWindow *self = HOARDER_WINDOW(window);
    adw_view_switcher_bar_set_reveal(self->switcher_bar,
                                     adw_view_switcher_title_get_title_visible(self->switcher));
    return G_SOURCE_REMOVE;
}

/* This comes in the midst of the layout. Without animations, a bar revealed then gets no room. */
static void on_squeezed(GtkWidget *window)
{
    gtk_widget_add_tick_callback(window, place_switcher, NULL, NULL);
}

void hoarder_window_request(HoarderWindow *self, const char *action, GVariant *target)
{
    g_clear_pointer(&self->requested_target, g_variant_unref);
    self->requested_action = action;
    self->requested_target = target != NULL ? g_variant_ref_sink(target) : NULL;
    update(self);
}

static void finalize(GObject *object)
{
    g_clear_weak_pointer(&HOARDER_WINDOW(object)->dialog);
    g_clear_pointer(&HOARDER_WINDOW(object)->requested_target, g_variant_unref);
    G_OBJECT_CLASS(hoarder_window_parent_class)->finalize(object);
}

static void hoarder_window_class_init(HoarderWindowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(HOARDER_TYPE_RESCUE_BAR);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/window.ui");
    gtk_widget_class_bind_template_child(widget, HoarderWindow, toasts);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, modes);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, waiting);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, down);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, first_run);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, switcher);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, switcher_bar);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, pages);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, drop);
    gtk_widget_class_bind_template_child(widget, HoarderWindow, rescue_bar);
    gtk_widget_class_bind_template_callback(widget, on_retry);
    gtk_widget_class_bind_template_callback(widget, on_squeezed);
    gtk_widget_class_bind_template_callback(widget, on_drop);
}

static void hoarder_window_init(HoarderWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    states_set_up(self->waiting);
    g_signal_connect_swapped(self->pages, "map", G_CALLBACK(on_squeezed), self);
    gtk_drop_target_set_gtypes(self->drop, (GType[]){GDK_TYPE_FILE_LIST}, 1);
    g_action_map_add_action_entries(G_ACTION_MAP(self), ACTIONS, G_N_ELEMENTS(ACTIONS), self);
}

HoarderWindow *hoarder_window_new(GtkApplication *application, HoarderClient *client)
{
    HoarderWindow *self = g_object_new(HOARDER_TYPE_WINDOW, "application", application, NULL);
    self->client = client;
    for (gsize i = 0; i < G_N_ELEMENTS(PAGES); i++)
        adw_view_stack_add_titled_with_icon(self->pages, PAGES[i].create(client), PAGES[i].name,
                                            _(PAGES[i].title), PAGES[i].icon);
    hoarder_rescue_bar_connect(self->rescue_bar, client, self->toasts);
    g_signal_connect_object(client, "changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    update(self);
    return self;
}
