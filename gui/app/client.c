#include "config.h"

#include "app/client.h"

#include <glib/gi18n.h>

#include "app/project-list.h"
#include "app/project.h"

#define NO_TIME_OUT G_MAXINT

struct _HoarderClient {
    GObject parent;
    HoarderAgent *agent;
    GCancellable *lifetime; /* once cancelled, callbacks must not touch the client */
    GVariant *status;
    GVariant *next_status; /* held back until its projects have come too */
    GListStore *projects;
    char *problem;
    gboolean is_asking;
    gboolean must_ask_again;
};

G_DEFINE_FINAL_TYPE(HoarderClient, hoarder_client, G_TYPE_OBJECT)

static const char *not_running_advice(void)
{
    return _("The agent is stopped. Run “hoarder-agent” to start it.");
}

char *hoarder_client_explain(const GError *error)
{
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN) ||
        g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_NO_REPLY))
        return g_strdup(not_running_advice());
    g_autoptr(GError) stripped = g_error_copy(error);
    g_dbus_error_strip_remote_error(stripped);
    if (error->domain == G_DBUS_ERROR)
        return g_strdup_printf(_("%s. Run “hoarder-agent” in a terminal to see why."),
                               stripped->message);
    return g_strdup(stripped->message);
}

static void set_problem(HoarderClient *self, const char *problem)
{
    g_free(self->problem);
    self->problem = g_strdup(problem);
    if (problem != NULL)
        g_clear_pointer(&self->status, g_variant_unref);
    g_signal_emit_by_name(self, "changed");
}

static void finish_asking(HoarderClient *self, const char *problem)
{
    self->is_asking = FALSE;
    g_clear_pointer(&self->next_status, g_variant_unref);
    set_problem(self, problem);
    if (self->must_ask_again)
        hoarder_client_refresh(self);
}

static void fail_asking(HoarderClient *self, const GError *error)
{
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_autofree char *problem = hoarder_client_explain(error);
    finish_asking(self, problem);
}

static void on_projects(GObject *agent, GAsyncResult *result, gpointer data)
{
    HoarderClient *self = data;
    g_autoptr(GVariant) records = NULL;
    g_autoptr(GError) error = NULL;
    if (!hoarder_agent_call_list_projects_finish(HOARDER_AGENT(agent), &records, result, &error)) {
        fail_asking(self, error);
        return;
    }
    project_list_update(self->projects, records);
    g_clear_pointer(&self->status, g_variant_unref);
    self->status = g_steal_pointer(&self->next_status);
    finish_asking(self, NULL);
}

static void on_status(GObject *agent, GAsyncResult *result, gpointer data)
{
    HoarderClient *self = data;
    GVariant *status = NULL;
    g_autoptr(GError) error = NULL;
    if (!hoarder_agent_call_get_status_finish(HOARDER_AGENT(agent), &status, result, &error)) {
        fail_asking(self, error);
        return;
    }
    self->next_status = status;
    hoarder_agent_call_list_projects(self->agent, FALSE, self->lifetime, on_projects, self);
}

static void on_owner_changed(HoarderClient *self)
{
    g_autofree char *owner = g_dbus_proxy_get_name_owner(G_DBUS_PROXY(self->agent));
    if (owner != NULL) {
        hoarder_client_refresh(self);
        return;
    }
    /* Asking now would restart an agent that somebody has just stopped. */
    self->must_ask_again = FALSE;
    set_problem(self, not_running_advice());
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    HoarderClient *self = data;
    g_autoptr(GError) error = NULL;
    HoarderAgent *agent = hoarder_agent_proxy_new_for_bus_finish(result, &error);
    if (agent == NULL) {
        if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
            finish_asking(self, _("There is no D-Bus session bus. Open Hoarder from a desktop "
                                  "session."));
        return;
    }
    self->agent = agent;
    g_dbus_proxy_set_default_timeout(G_DBUS_PROXY(agent), NO_TIME_OUT);
    g_signal_connect_object(agent, "changed", G_CALLBACK(hoarder_client_refresh), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(agent, "notify::g-name-owner", G_CALLBACK(on_owner_changed), self,
                            G_CONNECT_SWAPPED);
    hoarder_agent_call_get_status(agent, self->lifetime, on_status, self);
}

void hoarder_client_refresh(HoarderClient *self)
{
    /* One question at a time, however fast the agent changes. */
    self->must_ask_again = self->is_asking;
    if (self->is_asking)
        return;
    self->is_asking = TRUE;
    if (self->agent != NULL)
        hoarder_agent_call_get_status(self->agent, self->lifetime, on_status, self);
    else
        hoarder_agent_proxy_new_for_bus(G_BUS_TYPE_SESSION,
                                        G_DBUS_PROXY_FLAGS_DO_NOT_LOAD_PROPERTIES |
                                            G_DBUS_PROXY_FLAGS_DO_NOT_AUTO_START_AT_CONSTRUCTION,
                                        AGENT_BUS_NAME, AGENT_OBJECT_PATH, self->lifetime,
                                        on_connected, self);
}

static void finalize(GObject *object)
{
    HoarderClient *self = HOARDER_CLIENT(object);
    g_cancellable_cancel(self->lifetime);
    g_clear_object(&self->lifetime);
    g_clear_object(&self->agent);
    g_clear_object(&self->projects);
    g_clear_pointer(&self->status, g_variant_unref);
    g_clear_pointer(&self->next_status, g_variant_unref);
    g_free(self->problem);
    G_OBJECT_CLASS(hoarder_client_parent_class)->finalize(object);
}

static void hoarder_client_class_init(HoarderClientClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("changed", HOARDER_TYPE_CLIENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void hoarder_client_init(HoarderClient *self)
{
    self->lifetime = g_cancellable_new();
    self->projects = g_list_store_new(HOARDER_TYPE_PROJECT);
}

HoarderClient *hoarder_client_new(void)
{
    HoarderClient *self = g_object_new(HOARDER_TYPE_CLIENT, NULL);
    hoarder_client_refresh(self);
    return self;
}

GVariant *hoarder_client_get_status(HoarderClient *self)
{
    return self->status;
}

const char *hoarder_client_get_problem(HoarderClient *self)
{
    return self->problem;
}

GListModel *hoarder_client_get_projects(HoarderClient *self)
{
    return G_LIST_MODEL(self->projects);
}

HoarderAgent *hoarder_client_get_agent(HoarderClient *self)
{
    return self->agent;
}
