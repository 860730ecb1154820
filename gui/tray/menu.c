#include "config.h"

#include "tray/menu.h"

#include <glib/gi18n.h>
#include <libdbusmenu-glib/dbusmenu-glib.h>

#define ACTION_KEY "hoarder-action"

struct Menu {
    GActionGroup *actions;
    DbusmenuServer *server;
    DbusmenuMenuitem *root;
    DbusmenuMenuitem *heading;
};

static void on_activated(GObject *item, guint time, Menu *menu)
{
    g_action_group_activate_action(menu->actions, g_object_get_data(item, ACTION_KEY), NULL);
}

static DbusmenuMenuitem *append(Menu *menu, const char *property, const char *value)
{
    DbusmenuMenuitem *item = dbusmenu_menuitem_new();
    dbusmenu_menuitem_property_set(item, property, value);
    dbusmenu_menuitem_child_append(menu->root, item);
    g_object_unref(item);
    return item;
}

static void append_separator(Menu *menu)
{
    append(menu, DBUSMENU_MENUITEM_PROP_TYPE, DBUSMENU_CLIENT_TYPES_SEPARATOR);
}

static void append_action(Menu *menu, const char *label, const char *action)
{
    DbusmenuMenuitem *item = append(menu, DBUSMENU_MENUITEM_PROP_LABEL, label);
    g_object_set_data(G_OBJECT(item), ACTION_KEY, (char *)action);
    g_signal_connect(item, DBUSMENU_MENUITEM_SIGNAL_ITEM_ACTIVATED, G_CALLBACK(on_activated), menu);
    if (g_action_group_get_action_state_type(menu->actions, action) != NULL)
        dbusmenu_menuitem_property_set(item, DBUSMENU_MENUITEM_PROP_TOGGLE_TYPE,
                                       DBUSMENU_MENUITEM_TOGGLE_CHECK);
}

Menu *menu_new(GActionGroup *actions)
{
    Menu *menu = g_new0(Menu, 1);
    menu->actions = actions;
    menu->root = dbusmenu_menuitem_new();
    menu->heading = append(menu, DBUSMENU_MENUITEM_PROP_LABEL, _("Hoarder"));
    dbusmenu_menuitem_property_set_bool(menu->heading, DBUSMENU_MENUITEM_PROP_ENABLED, FALSE);
    append_separator(menu);
    append_action(menu, _("Going Offline…"), "going-offline");
    append_action(menu, _("Report a Missing File…"), "report-miss");
    append_separator(menu);
    append_action(menu, _("Work Offline"), "offline");
    append_action(menu, _("Pause Learning"), "pause");
    append_separator(menu);
    append_action(menu, _("Open Hoarder"), "open");
    menu->server = dbusmenu_server_new(MENU_PATH);
    dbusmenu_server_set_root(menu->server, menu->root);
    return menu;
}

void menu_free(Menu *menu)
{
    g_object_unref(menu->server);
    g_object_unref(menu->root);
    g_free(menu);
}

static void show_action(Menu *menu, DbusmenuMenuitem *item, const char *action)
{
    g_autoptr(GVariant) state = g_action_group_get_action_state(menu->actions, action);
    dbusmenu_menuitem_property_set_bool(item, DBUSMENU_MENUITEM_PROP_ENABLED,
                                        g_action_group_get_action_enabled(menu->actions, action));
    if (state != NULL)
        dbusmenu_menuitem_property_set_int(item, DBUSMENU_MENUITEM_PROP_TOGGLE_STATE,
                                           g_variant_get_boolean(state));
}

void menu_update(Menu *menu, const char *heading)
{
    dbusmenu_menuitem_property_set(menu->heading, DBUSMENU_MENUITEM_PROP_LABEL, heading);
    for (GList *link = dbusmenu_menuitem_get_children(menu->root); link != NULL;
         link = link->next) {
        const char *action = g_object_get_data(link->data, ACTION_KEY);
        if (action != NULL)
            show_action(menu, link->data, action);
    }
}
