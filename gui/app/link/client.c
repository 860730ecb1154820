#include "config.h"

#include "app/link/client.h"

#include <glib/gi18n.h>

#include "agent-bus.h"

#define NO_TIME_OUT G_MAXINT

struct _HoarderClient {
    GObject parent;
    GDBusProxy *agent;
    GVariant *status;
    char *problem;
    gboolean is_asking;
    gboolean must_ask_again;
};

G_DEFINE_FINAL_TYPE(HoarderClient, hoarder_client, G_TYPE_OBJECT)

typedef struct {
    GWeakRef owner;
    ReplyFunc reply;
} Recipient;

static Recipient *recipient_new(gpointer owner, ReplyFunc reply)
{
    Recipient *recipient = g_new0(Recipient, 1);
    g_weak_ref_init(&recipient->owner, owner);
    recipient->reply = reply;
    return recipient;
}

static void recipient_free(gpointer data, GClosure *closure)
{
    g_weak_ref_clear(&((Recipient *)data)->owner);
    g_free(data);
}

static void recipient_tell(Recipient *recipient, GVariant *answer, const char *problem)
{
    g_autoptr(GObject) owner = g_weak_ref_get(&recipient->owner);
    if (owner != NULL && recipient->reply != NULL)
        recipient->reply(owner, answer, problem);
}

static const char *stopped_agent(void)
{
    return _("Its background service has stopped, so your hoarded files cannot be opened. They "
             "are safe, and so are your unsent changes.");
}

static char *explain(GError *error)
{
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN))
        return g_strdup(_("Its background service is not installed for this session. Log out and "
                          "in again, or run “hoarder-agent”."));
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_NO_REPLY))
        return g_strdup(stopped_agent());
    g_dbus_error_strip_remote_error(error);
    return g_strdup(error->message);
}

/* In a thread: a reply arrives as a tree, which at 100,000 files is slow to flatten and to free. */
static void flatten(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    GVariant *reply = data;
    g_autoptr(GVariant) answer =
        g_variant_n_children(reply) > 0 ? g_variant_get_child_value(reply, 0) : NULL;
    if (answer != NULL)
        g_variant_get_data(answer);
    g_task_return_pointer(task, answer != NULL ? g_variant_get_normal_form(answer) : NULL,
                          answer != NULL ? (GDestroyNotify)g_variant_unref : NULL);
}

static void on_flattened(GObject *source, GAsyncResult *result, gpointer recipient)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) answer = g_task_propagate_pointer(G_TASK(result), &error);
    g_autofree char *problem = error != NULL ? explain(error) : NULL;
    recipient_tell(recipient, answer, problem);
    recipient_free(recipient, NULL);
}

static void on_reply(GObject *agent, GAsyncResult *result, gpointer recipient)
{
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_flattened, recipient);
    GError *error = NULL;
    GVariant *reply = g_dbus_proxy_call_finish(G_DBUS_PROXY(agent), result, &error);
    if (reply == NULL) {
        g_task_return_error(task, error);
        return;
    }
    g_task_set_task_data(task, reply, (GDestroyNotify)g_variant_unref);
    g_task_run_in_thread(task, flatten);
}

void hoarder_client_call(HoarderClient *self, const char *method, GVariant *parameters,
                         gpointer owner, ReplyFunc reply)
{
    g_dbus_proxy_call(self->agent, method, parameters, G_DBUS_CALL_FLAGS_NONE, NO_TIME_OUT, NULL,
                      on_reply, recipient_new(owner, reply));
}

static void set_problem(HoarderClient *self, const char *problem)
{
    g_free(self->problem);
    self->problem = g_strdup(problem);
    g_signal_emit_by_name(self, "changed");
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    HoarderClient *self = owner;
    self->is_asking = FALSE;
    if (status != NULL) {
        g_clear_pointer(&self->status, g_variant_unref);
        self->status = g_variant_ref(status);
    }
    set_problem(self, problem);
    if (self->must_ask_again)
        hoarder_client_refresh(self);
}

static void on_owner_changed(HoarderClient *self)
{
    g_autofree char *owner = g_dbus_proxy_get_name_owner(self->agent);
    if (owner != NULL) {
        hoarder_client_refresh(self);
        return;
    }
    /* Asking now would restart an agent that somebody has just stopped. */
    self->must_ask_again = FALSE;
    set_problem(self, stopped_agent());
}

static void on_progress(HoarderClient *self, const char *phase, guint64 done, guint64 total)
{
    g_signal_emit_by_name(self, "progress", phase, done, total);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(HoarderClient) self = data;
    HoarderAgent *agent = hoarder_agent_proxy_new_for_bus_finish(result, NULL);
    if (agent == NULL) {
        on_status(self, NULL,
                  _("There is no D-Bus session bus. Open Hoarder from a desktop session."));
        return;
    }
    self->agent = G_DBUS_PROXY(agent);
    g_signal_connect_object(agent, "changed", G_CALLBACK(hoarder_client_refresh), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(agent, "progress", G_CALLBACK(on_progress), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(agent, "notify::g-name-owner", G_CALLBACK(on_owner_changed), self,
                            G_CONNECT_SWAPPED);
    hoarder_client_call(self, "GetStatus", NULL, self, on_status);
}

void hoarder_client_refresh(HoarderClient *self)
{
    /* One question at a time, however fast the agent changes. */
    self->must_ask_again = self->is_asking;
    if (self->is_asking)
        return;
    self->is_asking = TRUE;
    if (self->agent != NULL)
        hoarder_client_call(self, "GetStatus", NULL, self, on_status);
    else
        hoarder_agent_proxy_new_for_bus(G_BUS_TYPE_SESSION,
                                        G_DBUS_PROXY_FLAGS_DO_NOT_LOAD_PROPERTIES |
                                            G_DBUS_PROXY_FLAGS_DO_NOT_AUTO_START_AT_CONSTRUCTION,
                                        AGENT_BUS_NAME, AGENT_OBJECT_PATH, NULL, on_connected,
                                        g_object_ref(self));
}

static void tell_follower(HoarderClient *self, Recipient *recipient)
{
    if (hoarder_client_is_up(self))
        recipient_tell(recipient, self->status, NULL);
}

void hoarder_client_follow(HoarderClient *self, gpointer owner, ReplyFunc show)
{
    Recipient *recipient = recipient_new(owner, show);
    GClosure *closure = g_cclosure_new(G_CALLBACK(tell_follower), recipient, recipient_free);
    g_object_watch_closure(owner, closure);
    g_signal_connect_closure(self, "changed", closure, FALSE);
    tell_follower(self, recipient);
}

static void finalize(GObject *object)
{
    HoarderClient *self = HOARDER_CLIENT(object);
    g_clear_object(&self->agent);
    g_clear_pointer(&self->status, g_variant_unref);
    g_free(self->problem);
    G_OBJECT_CLASS(hoarder_client_parent_class)->finalize(object);
}

static void hoarder_client_class_init(HoarderClientClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("changed", HOARDER_TYPE_CLIENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_signal_new("progress", HOARDER_TYPE_CLIENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_UINT64, G_TYPE_UINT64);
}

static void hoarder_client_init(HoarderClient *self)
{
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

gboolean hoarder_client_is_up(HoarderClient *self)
{
    return self->status != NULL && self->problem == NULL;
}
