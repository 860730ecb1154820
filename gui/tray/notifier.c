#include "config.h"

#include "tray/notifier.h"

#include <glib/gi18n.h>
#include <libnotify/notify.h>

#include "app/link/record.h"
#include "tray/actions.h"
#include "tray/notices.h"

/* Notices come in bursts. */
#define GATHERING (700 * G_TIME_SPAN_MILLISECOND)

/* The pause after a notification doubles while notices keep coming. */
#define SHORTEST_PAUSE (5 * G_TIME_SPAN_SECOND)
#define LONGEST_PAUSE (5 * G_TIME_SPAN_MINUTE)
#define CALM G_TIME_SPAN_MINUTE /* beyond the pause, after which it is short again */

#define MOST_REMEMBERED 10000

typedef struct {
    const NoticeKind *kind;
    GPtrArray *notices; /* those on show, then those that wait */
    guint shown_count;
    GHashTable *mentions; /* path → when, as a monotonic gint64 */
    NotifyNotification *notification;
    guint timer;
    gint64 last_shown;
    GTimeSpan pause;
} Group;

struct Notifier {
    GDBusConnection *bus;
    HoarderClient *client;
    guint subscription;
    Group groups[NOTICE_KIND_COUNT];
};

/* Drops the notification and the notices that it told of. */
static void forget_shown(Group *group)
{
    if (group->notification != NULL)
        g_signal_handlers_disconnect_by_data(group->notification, group);
    g_clear_object(&group->notification);
    g_ptr_array_remove_range(group->notices, 0, group->shown_count);
    group->shown_count = 0;
}

static void withdraw(Group *group)
{
    if (group->notification != NULL)
        notify_notification_close(group->notification, NULL);
    forget_shown(group);
}

static void on_clicked(NotifyNotification *notification, char *action, gpointer option)
{
    actions_open_window(option);
}

static char *encode_body(const char *body)
{
    GList *abilities = notify_get_server_caps();
    gboolean has_markup =
        g_list_find_custom(abilities, "body-markup", (GCompareFunc)g_strcmp0) != NULL;
    g_list_free_full(abilities, g_free);
    return has_markup ? g_markup_escape_text(body, -1) : g_strdup(body);
}

static void add_action(Group *group, const char *name, const char *label, const char *option)
{
    notify_notification_add_action(group->notification, name, label, on_clicked, g_strdup(option),
                                   g_free);
}

static void show(gpointer data)
{
    Group *group = data;
    gint64 now = g_get_monotonic_time();
    gboolean is_after_calm = now - group->last_shown > group->pause + CALM;
    group->pause = CLAMP(is_after_calm ? 0 : 2 * group->pause, SHORTEST_PAUSE, LONGEST_PAUSE);
    group->last_shown = now;
    group->timer = 0;
    group->shown_count = group->notices->len;

    if (group->notification == NULL) {
        group->notification = notify_notification_new(_("Hoarder"), NULL, APP_ID);
        notify_notification_set_hint_string(group->notification, "desktop-entry", APP_ID);
        g_signal_connect_swapped(group->notification, "closed", G_CALLBACK(forget_shown), group);
    }
    g_auto(Message) message = group->kind->word(group->notices);
    g_autofree char *body = encode_body(message.body);
    notify_notification_update(group->notification, message.title, body, APP_ID);
    notify_notification_clear_actions(group->notification);
    add_action(group, "default", _("Open Hoarder"), message.option);
    if (message.button != NULL)
        add_action(group, "button", message.button, message.option);
    if (!notify_notification_show(group->notification, NULL))
        forget_shown(group);
}

static gboolean is_news(Group *group, const char *path, gint64 now)
{
    const gint64 *mentioned = g_hash_table_lookup(group->mentions, path);
    if (mentioned != NULL && now - *mentioned < group->kind->silence_per_file)
        return FALSE;
    if (g_hash_table_size(group->mentions) >= MOST_REMEMBERED)
        g_hash_table_remove_all(group->mentions);
    g_hash_table_insert(group->mentions, g_strdup(path), g_memdup2(&now, sizeof now));
    return TRUE;
}

static void take(Group *group, GVariant *details)
{
    gint64 now = g_get_monotonic_time();
    if (!group->kind->is_grouped) {
        withdraw(group);
        g_ptr_array_add(group->notices, g_variant_ref(details));
        show(group);
    } else if (group->notices->len < MOST_REMEMBERED &&
               is_news(group, record_path(details, "path"), now)) {
        g_ptr_array_add(group->notices, g_variant_ref(details));
        GTimeSpan delay = MAX(GATHERING, group->last_shown + group->pause - now);
        if (group->timer == 0)
            group->timer = g_timeout_add_once(delay / G_TIME_SPAN_MILLISECOND, show, group);
    }
}

static void on_notice(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *signal, GVariant *arguments, gpointer data)
{
    Notifier *notifier = data;
    const char *kind = NULL;
    g_autoptr(GVariant) details = NULL;
    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(sa{sv})")))
        return;
    g_variant_get(arguments, "(&s@a{sv})", &kind, &details);
    for (int i = 0; i < NOTICE_KIND_COUNT; i++) {
        if (g_str_equal(kind, NOTICE_KINDS[i].name))
            take(&notifier->groups[i], details);
    }
}

static void withdraw_settled(Notifier *notifier)
{
    if (!hoarder_client_is_up(notifier->client))
        return;
    for (int i = 0; i < NOTICE_KIND_COUNT; i++) {
        const char *key = NOTICE_KINDS[i].open_count;
        if (key != NULL && record_number(hoarder_client_get_status(notifier->client), key) == 0)
            withdraw(&notifier->groups[i]);
    }
}

Notifier *notifier_new(GDBusConnection *bus, HoarderClient *client)
{
    notify_init(_("Hoarder"));
    Notifier *notifier = g_new0(Notifier, 1);
    notifier->bus = bus;
    notifier->client = client;
    for (int i = 0; i < NOTICE_KIND_COUNT; i++)
        notifier->groups[i] = (Group){
            .kind = &NOTICE_KINDS[i],
            .notices = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref),
            .mentions = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        };
    notifier->subscription = g_dbus_connection_signal_subscribe(
        bus, AGENT_BUS_NAME, AGENT_BUS_NAME, "Notice", AGENT_OBJECT_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_notice, notifier, NULL);
    g_signal_connect_swapped(client, "changed", G_CALLBACK(withdraw_settled), notifier);
    return notifier;
}

void notifier_free(Notifier *notifier)
{
    g_dbus_connection_signal_unsubscribe(notifier->bus, notifier->subscription);
    g_signal_handlers_disconnect_by_data(notifier->client, notifier);
    for (int i = 0; i < NOTICE_KIND_COUNT; i++) {
        Group *group = &notifier->groups[i];
        withdraw(group);
        g_clear_handle_id(&group->timer, g_source_remove);
        g_ptr_array_unref(group->notices);
        g_hash_table_unref(group->mentions);
    }
    g_free(notifier);
    notify_uninit();
}
