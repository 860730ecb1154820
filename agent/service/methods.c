#include "config.h"

#include "service/methods.h"

#include "base/error.h"

static void on_call_starting(gpointer agent, GClosure *closure)
{
    g_rw_lock_reader_lock(&((Agent *)agent)->calls);
}

static void on_call_ended(gpointer agent, GClosure *closure)
{
    g_rw_lock_reader_unlock(&((Agent *)agent)->calls);
}

void method_connect(Agent *agent, const char *signal, GCallback handler)
{
    GClosure *closure = g_cclosure_new(handler, agent, NULL);
    g_closure_add_marshal_guards(closure, agent, on_call_starting, agent, on_call_ended);
    g_signal_connect_closure(agent->bus, signal, closure, FALSE);
}

gboolean methods_export(Agent *agent, GDBusConnection *connection, GError **error)
{
    GDBusInterfaceSkeleton *skeleton = G_DBUS_INTERFACE_SKELETON(agent->bus);
    g_dbus_interface_skeleton_set_flags(
        skeleton, G_DBUS_INTERFACE_SKELETON_FLAGS_HANDLE_METHOD_INVOCATIONS_IN_THREAD);
    methods_connect_changes(agent);
    methods_connect_filling(agent);
    methods_connect_locations(agent);
    methods_connect_marks(agent);
    methods_connect_state(agent);
    return g_dbus_interface_skeleton_export(skeleton, connection, AGENT_OBJECT_PATH, error);
}

gboolean reply(GDBusMethodInvocation *call, GVariant *value, const GError *error)
{
    g_autoptr(GVariant) results = g_variant_ref_sink(g_variant_new_tuple(&value, value != NULL));
    if (error == NULL)
        g_dbus_method_invocation_return_value(call, results);
    else if (error->domain == HOARDER_ERROR)
        g_dbus_method_invocation_return_gerror(call, error);
    else
        g_dbus_method_invocation_return_error_literal(call, HOARDER_ERROR, HOARDER_ERROR_FAILED,
                                                      error->message);
    return G_DBUS_METHOD_INVOCATION_HANDLED;
}

void put_count(GVariantDict *dict, const char *key, guint64 count)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_uint64(count));
}

void put_time(GVariantDict *dict, const char *key, gint64 seconds)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_int64(seconds));
}

void put_flag(GVariantDict *dict, const char *key, gboolean flag)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_boolean(flag));
}

void put_text(GVariantDict *dict, const char *key, const char *text)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_string(text != NULL ? text : ""));
}

void put_path(GVariantDict *dict, const char *key, const char *path)
{
    g_variant_dict_insert_value(dict, key, g_variant_new_bytestring(path));
}
