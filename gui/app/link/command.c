#include "config.h"

#include "app/link/command.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "app/link/record.h"

/* A command on its way. It owns itself until the agent answers or the user declines. */
#define HOARDER_TYPE_ERRAND (hoarder_progress_get_type())
G_DECLARE_FINAL_TYPE(HoarderErrand, hoarder_progress, HOARDER, ERRAND, GObject)

struct _HoarderErrand {
    GObject parent;
    HoarderClient *client;
    GVariant *command;
};

G_DEFINE_FINAL_TYPE(HoarderErrand, hoarder_progress, G_TYPE_OBJECT)

static void finalize(GObject *object)
{
    g_variant_unref(HOARDER_ERRAND(object)->command);
    G_OBJECT_CLASS(hoarder_progress_parent_class)->finalize(object);
}

static void hoarder_progress_class_init(HoarderErrandClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void hoarder_progress_init(HoarderErrand *self)
{
}

GVariant *command_new(const char *failure, const char *method, GVariant *parameters)
{
    return g_variant_new_parsed("{'failure': <%s>, 'method': <%s>, 'parameters': %v}", failure,
                                method, parameters != NULL ? parameters : g_variant_new("()"));
}

GVariant *command_ask_first(GVariant *command, const char *question, const char *consequence,
                            const char *verb)
{
    g_autoptr(GVariant) plain = g_variant_ref_sink(command);
    g_autoptr(GVariantDict) dict = g_variant_dict_new(plain);
    g_variant_dict_insert(dict, "question", "s", question);
    g_variant_dict_insert(dict, "consequence", "s", consequence);
    g_variant_dict_insert(dict, "verb", "s", verb);
    return g_variant_dict_end(dict);
}

GVariant *command_pin(const char *const *paths)
{
    return command_new(_("Could Not Pin"), "Pin", g_variant_new("(^aay)", paths));
}

GVariant *command_unpin(const char *path)
{
    return command_new(_("Could Not Unpin"), "Unpin",
                       g_variant_new("(^aay)", (const char *[]){path, NULL}));
}

GVariant *command_set_budget(const char *size)
{
    return command_new(_("Could Not Set the Budget"), "SetBudget", g_variant_new("(s)", size));
}

GVariant *command_set_budget_bytes(guint64 bytes)
{
    g_autofree char *size = g_strdup_printf("%" G_GUINT64_FORMAT, bytes);
    return command_set_budget(size);
}

GVariant *command_edit_project(const char *id, const char *key, GVariant *value)
{
    return command_new(_("Could Not Change the Project"), "EditProject",
                       g_variant_new_parsed("(%s, {%s: %v})", id, key, value));
}

void command_run(gpointer widget, GVariant *command)
{
    gtk_widget_activate_action(widget, COMMAND_ACTION, "@a{sv}", command);
}

static AdwMessageDialog *message_new(const char *heading, const char *body)
{
    GtkWindow *front =
        gtk_application_get_active_window(GTK_APPLICATION(g_application_get_default()));
    GtkWidget *dialog = adw_message_dialog_new(front, heading, body);
    gtk_window_set_title(GTK_WINDOW(dialog), heading);
    return ADW_MESSAGE_DIALOG(dialog);
}

void command_complain(const char *heading, const char *problem)
{
    AdwMessageDialog *dialog = message_new(heading, problem);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_reply(gpointer owner, GVariant *answer, const char *problem)
{
    g_autoptr(HoarderErrand) self = owner;
    if (problem != NULL)
        command_complain(record_text(self->command, "failure"), problem);
    /* After a failure too, which puts switches back. */
    if (hoarder_client_is_up(self->client))
        hoarder_client_refresh(self->client);
}

static void send(HoarderErrand *self)
{
    g_autoptr(GVariant) parameters =
        g_variant_lookup_value(self->command, "parameters", G_VARIANT_TYPE_TUPLE);
    hoarder_client_call(self->client, record_text(self->command, "method"), parameters,
                        g_object_ref(self), on_reply);
}

void command_execute(HoarderClient *client, GVariant *command)
{
    g_autoptr(HoarderErrand) self = g_object_new(HOARDER_TYPE_ERRAND, NULL);
    self->client = client;
    self->command = g_variant_ref(command);
    if (!record_has(command, "question")) {
        send(self);
        return;
    }
    AdwMessageDialog *dialog =
        message_new(record_text(command, "question"), record_text(command, "consequence"));
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "proceed",
                                     record_text(command, "verb"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "proceed", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_default_response(dialog, "close");
    g_signal_connect_swapped(dialog, "response::proceed", G_CALLBACK(send), self);
    g_object_set_data_full(G_OBJECT(dialog), "progress", g_object_ref(self), g_object_unref);
    gtk_window_present(GTK_WINDOW(dialog));
}
