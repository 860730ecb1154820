#include "config.h"

#include "cli/agent-link.h"

#include <glib-unix.h>
#include <glib/gi18n.h>

#include "agent-bus.h"
#include "base/error.h"
#include "cli/progress-bar.h"

#define NO_TIME_OUT G_MAXINT

typedef struct {
    HoarderAgent *agent;
    ProgressBar bar;
    guint interrupt_watch;
    GAsyncResult *result;
} Call;

static HoarderAgent *connect_to_agent(GError **error)
{
    HoarderAgent *agent = hoarder_agent_proxy_new_for_bus_sync(
        G_BUS_TYPE_SESSION,
        G_DBUS_PROXY_FLAGS_DO_NOT_LOAD_PROPERTIES |
            G_DBUS_PROXY_FLAGS_DO_NOT_AUTO_START_AT_CONSTRUCTION,
        AGENT_BUS_NAME, AGENT_OBJECT_PATH, NULL, NULL);
    if (agent == NULL) {
        fail(error, HOARDER_ERROR_FAILED,
             _("There is no D-Bus session bus. Run this in a desktop session, or start one with "
               "“dbus-run-session bash”."));
        return NULL;
    }
    g_dbus_connection_set_exit_on_close(g_dbus_proxy_get_connection(G_DBUS_PROXY(agent)), FALSE);
    return agent;
}

static gboolean failed_to_start(const GError *error)
{
    return error->domain == G_DBUS_ERROR && ((error->code >= G_DBUS_ERROR_SPAWN_EXEC_FAILED &&
                                              error->code <= G_DBUS_ERROR_SPAWN_NO_MEMORY) ||
                                             error->code == G_DBUS_ERROR_TIMED_OUT);
}

/* What to say when the bus, rather than the agent, reports the error; else NULL. */
static const char *bus_advice(const GError *error)
{
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN) ||
        g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_NAME_HAS_NO_OWNER))
        return _("The agent is not running. Start it with “hoarder-agent &”.");
    if (failed_to_start(error))
        return _("The agent could not be started. Run “hoarder-agent” to see why.");
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_NO_REPLY) ||
        g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CLOSED))
        return _("The agent stopped before it had finished. Start “hoarder-agent” and try again.");
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_UNKNOWN_METHOD))
        return _("The agent is stopping, or is older than this command. Restart “hoarder-agent”.");
    return NULL;
}

static void explain(GError *cause, GError **error)
{
    const char *advice = bus_advice(cause);
    g_dbus_error_strip_remote_error(cause);
    if (advice != NULL)
        fail(error, HOARDER_ERROR_FAILED, "%s", advice);
    else
        g_set_error_literal(error, cause->domain, cause->code, cause->message);
}

static gboolean on_interrupt(gpointer data)
{
    Call *call = data;
    hoarder_agent_call_cancel(call->agent, NULL, NULL, NULL);
    call->interrupt_watch = 0;
    return G_SOURCE_REMOVE;
}

static void on_reply(GObject *agent, GAsyncResult *result, gpointer data)
{
    Call *call = data;
    call->result = g_object_ref(result);
}

static GAsyncResult *wait_for_reply(HoarderAgent *agent, const char *method, GVariant *parameters,
                                    gboolean is_cancellable)
{
    Call call = {.agent = agent};
    gulong progress_handler =
        g_signal_connect_swapped(agent, "progress", G_CALLBACK(progress_bar_draw), &call.bar);
    if (is_cancellable)
        call.interrupt_watch = g_unix_signal_add(SIGINT, on_interrupt, &call);

    g_dbus_proxy_call(G_DBUS_PROXY(agent), method, parameters, G_DBUS_CALL_FLAGS_NONE, NO_TIME_OUT,
                      NULL, on_reply, &call);
    while (call.result == NULL)
        g_main_context_iteration(NULL, TRUE);

    g_clear_handle_id(&call.interrupt_watch, g_source_remove);
    g_signal_handler_disconnect(agent, progress_handler);
    progress_bar_erase(&call.bar);
    return call.result;
}

static GVariant *call_method(const char *method, GVariant *parameters, gboolean is_cancellable,
                             GError **error)
{
    /* Registers the agent's error names, so that replies decode to HOARDER_ERROR. */
    hoarder_error_quark();
    g_autoptr(GVariant) arguments = parameters != NULL ? g_variant_ref_sink(parameters) : NULL;
    g_autoptr(HoarderAgent) agent = connect_to_agent(error);
    if (agent == NULL)
        return NULL;

    g_autoptr(GAsyncResult) result = wait_for_reply(agent, method, arguments, is_cancellable);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GVariant) reply = g_dbus_proxy_call_finish(G_DBUS_PROXY(agent), result, &cause);
    if (reply == NULL) {
        explain(cause, error);
        return NULL;
    }
    if (g_variant_n_children(reply) == 0)
        return g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    return g_variant_get_child_value(reply, 0);
}

GVariant *agent_call(const char *method, GVariant *parameters, GError **error)
{
    return call_method(method, parameters, FALSE, error);
}

GVariant *agent_call_cancellable(const char *method, GVariant *parameters, GError **error)
{
    return call_method(method, parameters, TRUE, error);
}
