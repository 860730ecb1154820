#include "config.h"

#include "tray/actions.h"

#include "app/link/record.h"

void actions_open_window(const char *option)
{
    const char *words[] = {BINDIR "/hoarder-gui", option, NULL};
    g_autoptr(GError) error = NULL;
    if (!g_spawn_async(NULL, (char **)words, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, &error))
        g_warning("%s", error->message);
}

static void open_window(GSimpleAction *action, GVariant *parameter, gpointer option)
{
    actions_open_window(option);
}

static void on_switched(gpointer client, GVariant *answer, const char *problem)
{
    if (problem != NULL)
        g_warning("%s", problem);
    hoarder_client_refresh(client);
}

/* The state changes once the agent says so. */
static void set_paused(GSimpleAction *action, GVariant *value, gpointer client)
{
    hoarder_client_call(client, "SetPaused", g_variant_new_tuple(&value, 1), client, on_switched);
}

static void set_offline(GSimpleAction *action, GVariant *value, gpointer client)
{
    hoarder_client_call(client, "SetOffline", g_variant_new_tuple(&value, 1), client, on_switched);
}

static void follow_switch(HoarderClient *client, GActionMap *actions, const char *name,
                          const char *key)
{
    GSimpleAction *action = G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name));
    gboolean is_up = hoarder_client_is_up(client);
    gboolean is_on = is_up && record_flag(hoarder_client_get_status(client), key);
    g_simple_action_set_enabled(action, is_up);
    g_simple_action_set_state(action, g_variant_new_boolean(is_on));
}

static void follow_switches(HoarderClient *client, GActionMap *actions)
{
    follow_switch(client, actions, "pause", "paused");
    follow_switch(client, actions, "offline", "offline_by_choice");
}

GActionGroup *actions_new(HoarderClient *client)
{
    static const GActionEntry SWITCHES[] = {{"pause", NULL, NULL, "false", set_paused},
                                            {"offline", NULL, NULL, "false", set_offline}};
    static const char *const WINDOWS[][2] = {
        {"open", NULL}, {"going-offline", "--going-offline"}, {"report-miss", "--report-miss"}};
    GActionMap *actions = G_ACTION_MAP(g_simple_action_group_new());
    g_action_map_add_action_entries(actions, SWITCHES, G_N_ELEMENTS(SWITCHES), client);
    for (gsize i = 0; i < G_N_ELEMENTS(WINDOWS); i++)
        g_action_map_add_action_entries(actions, &(GActionEntry){WINDOWS[i][0], open_window}, 1,
                                        (char *)WINDOWS[i][1]);
    g_signal_connect_object(client, "changed", G_CALLBACK(follow_switches), actions, 0);
    follow_switches(client, actions);
    return G_ACTION_GROUP(actions);
}
