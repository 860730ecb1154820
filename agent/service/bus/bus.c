#include "config.h"

#include "service/bus/bus.h"

#include "base/error.h"

struct Bus {
    HoarderAgent *skeleton;
    GRWLock calls; /* each running method holds it for reading */
};

Bus *bus_new(void)
{
    Bus *bus = g_new0(Bus, 1);
    bus->skeleton = hoarder_agent_skeleton_new();
    g_dbus_interface_skeleton_set_flags(
        G_DBUS_INTERFACE_SKELETON(bus->skeleton),
        G_DBUS_INTERFACE_SKELETON_FLAGS_HANDLE_METHOD_INVOCATIONS_IN_THREAD);
    g_rw_lock_init(&bus->calls);
    return bus;
}

HoarderAgent *bus_get_skeleton(Bus *bus)
{
    return bus->skeleton;
}

static void on_call_starting(gpointer bus, GClosure *closure)
{
    g_rw_lock_reader_lock(&((Bus *)bus)->calls);
}

static void on_call_ended(gpointer bus, GClosure *closure)
{
    g_rw_lock_reader_unlock(&((Bus *)bus)->calls);
}

static void free_context(gpointer context, GClosure *closure)
{
    g_free(context);
}

void bus_add_methods(Bus *bus, const BusMethod *methods, gconstpointer context, gsize context_size)
{
    for (; methods->signal != NULL; methods++) {
        GClosure *closure =
            g_cclosure_new(methods->handler, g_memdup2(context, context_size), free_context);
        g_closure_add_marshal_guards(closure, bus, on_call_starting, bus, on_call_ended);
        g_signal_connect_closure(bus->skeleton, methods->signal, closure, FALSE);
    }
}

gboolean bus_export(Bus *bus, GDBusConnection *connection, GError **error)
{
    return g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(bus->skeleton), connection,
                                            AGENT_OBJECT_PATH, error);
}

void bus_unexport(Bus *bus)
{
    g_dbus_interface_skeleton_unexport(G_DBUS_INTERFACE_SKELETON(bus->skeleton));
}

void bus_end_calls(Bus *bus)
{
    g_rw_lock_writer_lock(&bus->calls);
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
