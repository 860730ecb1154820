#include "config.h"

#include "file-managers/nautilus-places.h"

#define REFRESH_DELAY_MS 700

static GDBusConnection *bus;
static GVariant *locations; /* as in GetStatus, or NULL */
static GVariant *pins;      /* as ListPins gives them, or NULL */
static guint refresh_timer;
static void (*listener)(void);

/* What follows the folder under `key` in `path`, or NULL if that is outside it. */
static const char *below(GVariant *record, const char *key, const char *path)
{
    const char *folder = "";
    g_variant_lookup(record, key, "^&ay", &folder);
    gsize length = strlen(folder);
    gboolean is_inside = length > 0 && strncmp(path, folder, length) == 0 &&
                         (path[length] == '/' || path[length] == '\0');
    return is_inside ? path + length : NULL;
}

static Place locate(NautilusFileInfo *file, char **source_path)
{
    g_autoptr(GFile) place = nautilus_file_info_get_location(file);
    const char *path = g_file_peek_path(place);
    gsize count = path != NULL && locations != NULL ? g_variant_n_children(locations) : 0;
    for (gsize i = 0; i < count; i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        const char *in_view = below(location, "view", path);
        const char *rest = in_view != NULL ? in_view : below(location, "source", path);
        const char *source = NULL;
        if (rest != NULL && g_variant_lookup(location, "source", "^&ay", &source)) {
            *source_path = g_strconcat(source, rest, NULL);
            return in_view != NULL ? PLACE_VIEW : PLACE_SOURCE;
        }
    }
    return PLACE_ELSEWHERE;
}

Place hoarder_place_of(NautilusFileInfo *file)
{
    g_autofree char *path = NULL;
    return locate(file, &path);
}

gboolean hoarder_is_pinned(NautilusFileInfo *file)
{
    g_autofree char *path = NULL;
    if (pins == NULL || locate(file, &path) == PLACE_ELSEWHERE)
        return FALSE;
    for (gsize i = 0; i < g_variant_n_children(pins); i++) {
        g_autoptr(GVariant) pin = g_variant_get_child_value(pins, i);
        if (below(pin, "path", path) != NULL)
            return TRUE;
    }
    return FALSE;
}

static void ask(const char *method, const char *reply_type, GAsyncReadyCallback on_reply)
{
    g_dbus_connection_call(bus, AGENT_BUS_NAME, AGENT_OBJECT_PATH, AGENT_BUS_NAME, method, NULL,
                           G_VARIANT_TYPE(reply_type), G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL,
                           on_reply, NULL);
}

static GVariant *take_answer(GAsyncResult *result)
{
    g_autoptr(GVariant) reply = g_dbus_connection_call_finish(bus, result, NULL);
    return reply != NULL ? g_variant_get_child_value(reply, 0) : NULL;
}

static void on_pins(GObject *connection, GAsyncResult *result, gpointer data)
{
    g_clear_pointer(&pins, g_variant_unref);
    pins = take_answer(result);
    listener();
}

static void on_status(GObject *connection, GAsyncResult *result, gpointer data)
{
    g_autoptr(GVariant) status = take_answer(result);
    g_clear_pointer(&locations, g_variant_unref);
    if (status == NULL)
        return;
    locations = g_variant_lookup_value(status, "locations", G_VARIANT_TYPE("aa{sv}"));
    ask("ListPins", "(aa{sv})", on_pins);
}

static gboolean ask_for_status(gpointer data)
{
    refresh_timer = 0;
    ask("GetStatus", "(a{sv})", on_status);
    return G_SOURCE_REMOVE;
}

static void on_changed(GDBusConnection *connection, const char *sender, const char *path,
                       const char *interface, const char *signal, GVariant *parameters,
                       gpointer data)
{
    if (refresh_timer == 0)
        refresh_timer = g_timeout_add(REFRESH_DELAY_MS, ask_for_status, NULL);
}

static void on_agent_appeared(GDBusConnection *connection, const char *name, const char *owner,
                              gpointer data)
{
    if (bus == NULL) {
        bus = g_object_ref(connection);
        g_dbus_connection_signal_subscribe(bus, AGENT_BUS_NAME, AGENT_BUS_NAME, "Changed",
                                           AGENT_OBJECT_PATH, NULL, G_DBUS_SIGNAL_FLAGS_NONE,
                                           on_changed, NULL, NULL);
    }
    g_clear_handle_id(&refresh_timer, g_source_remove);
    ask_for_status(NULL);
}

void hoarder_places_start(void (*on_update)(void))
{
    listener = on_update;
    g_bus_watch_name(G_BUS_TYPE_SESSION, AGENT_BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
                     on_agent_appeared, NULL, NULL, NULL);
}

void hoarder_places_stop(void)
{
    g_clear_handle_id(&refresh_timer, g_source_remove);
}
