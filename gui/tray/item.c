#include "config.h"

#include "tray/item.h"

#include <glib/gi18n.h>

#include "item-bus.h"
#include "tray/actions.h"
#include "tray/menu.h"
#include "tray/summary.h"

#define WATCHER "org.kde.StatusNotifierWatcher"

/* No signal says that work has ended, so this much silence does. */
#define WORK_SILENCE_SECONDS 2

struct Item {
    HoarderClient *client;
    StatusNotifierItem *exported;
    Menu *menu;
    guint watcher_watch;
    guint work_timer;
};

static void show_status(StatusNotifierItem *exported, const Summary *summary)
{
    const char *status = summary->is_unused ? "Passive" : "Active";
    if (summary->needs_attention)
        status = "NeedsAttention";
    if (g_strcmp0(status, status_notifier_item_get_status(exported)) == 0)
        return;
    status_notifier_item_set_status(exported, status);
    status_notifier_item_emit_new_status(exported, status);
}

static void show_icon(StatusNotifierItem *exported, const char *icon)
{
    if (g_strcmp0(icon, status_notifier_item_get_icon_name(exported)) == 0)
        return;
    status_notifier_item_set_icon_name(exported, icon);
    status_notifier_item_set_attention_icon_name(exported, icon);
    status_notifier_item_emit_new_icon(exported);
}

static void show_tool_tip(StatusNotifierItem *exported, const char *text)
{
    g_autoptr(GVariant) tip =
        g_variant_ref_sink(g_variant_new("(sa(iiay)ss)", APP_ID, NULL, _("Hoarder"), text));
    GVariant *shown = status_notifier_item_get_tool_tip(exported);
    if (shown != NULL && g_variant_equal(tip, shown))
        return;
    status_notifier_item_set_tool_tip(exported, tip);
    status_notifier_item_emit_new_tool_tip(exported);
}

static void update(Item *item)
{
    GVariant *status =
        hoarder_client_is_up(item->client) ? hoarder_client_get_status(item->client) : NULL;
    g_auto(Summary) summary = summary_of(status, item->work_timer != 0);
    show_icon(item->exported, summary.icon);
    show_tool_tip(item->exported, summary.text);
    show_status(item->exported, &summary);
    menu_update(item->menu, summary.text);
}

static void on_work_ended(gpointer data)
{
    Item *item = data;
    item->work_timer = 0;
    update(item);
}

static void on_progress(Item *item)
{
    g_clear_handle_id(&item->work_timer, g_source_remove);
    item->work_timer = g_timeout_add_once(WORK_SILENCE_SECONDS * 1000, on_work_ended, item);
    update(item);
}

static gboolean on_activate(StatusNotifierItem *exported, GDBusMethodInvocation *call)
{
    actions_open_window(NULL);
    status_notifier_item_complete_activate(exported, call);
    return G_DBUS_METHOD_INVOCATION_HANDLED;
}

static void on_watcher_appeared(GDBusConnection *bus, const char *name, const char *owner,
                                gpointer data)
{
    g_dbus_connection_call(bus, owner, "/StatusNotifierWatcher", WATCHER,
                           "RegisterStatusNotifierItem",
                           g_variant_new("(s)", g_dbus_connection_get_unique_name(bus)), NULL,
                           G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL, NULL);
}

Item *item_new(GDBusConnection *bus, HoarderClient *client, GActionGroup *actions)
{
    Item *item = g_new0(Item, 1);
    item->client = client;
    item->menu = menu_new(actions);
    item->exported = status_notifier_item_skeleton_new();
    g_object_set(item->exported, "category", "ApplicationStatus", "id", APP_ID, "title",
                 _("Hoarder"), "menu", MENU_PATH, NULL);
    g_signal_connect(item->exported, "handle-activate", G_CALLBACK(on_activate), NULL);
    /* After the actions have followed. */
    g_signal_connect_data(client, "changed", G_CALLBACK(update), item, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_swapped(client, "progress", G_CALLBACK(on_progress), item);
    update(item);
    g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(item->exported), bus,
                                     "/StatusNotifierItem", NULL);
    item->watcher_watch = g_bus_watch_name_on_connection(
        bus, WATCHER, G_BUS_NAME_WATCHER_FLAGS_NONE, on_watcher_appeared, NULL, NULL, NULL);
    return item;
}

void item_free(Item *item)
{
    g_bus_unwatch_name(item->watcher_watch);
    g_signal_handlers_disconnect_by_data(item->client, item);
    g_clear_handle_id(&item->work_timer, g_source_remove);
    g_dbus_interface_skeleton_unexport(G_DBUS_INTERFACE_SKELETON(item->exported));
    g_object_unref(item->exported);
    menu_free(item->menu);
    g_free(item);
}
