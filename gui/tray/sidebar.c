#include "config.h"

#include "tray/sidebar.h"

#include <cloudproviders.h>
#include <glib/gi18n.h>

#include "app/link/record.h"
#include "app/link/wording.h"
#include "tray/summary.h"

/* As in data/desktop/cloud-provider.ini. */
#define PROVIDER_NAME APP_ID ".Tray"
#define PROVIDER_PATH "/com/example/Hoarder/Sidebar"

struct Sidebar {
    HoarderClient *client;
    GActionGroup *actions;
    CloudProvidersProviderExporter *provider;
    GHashTable *accounts; /* view → CloudProvidersAccountExporter */
    guint accounts_made;
};

static CloudProvidersAccountExporter *add_account(Sidebar *sidebar, const char *view)
{
    g_autofree char *id = g_strdup_printf("view%u", ++sidebar->accounts_made);
    g_autoptr(GIcon) icon = g_themed_icon_new(APP_ID "-connected-symbolic");
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append(menu, _("Going Offline…"), "cloudprovider.going-offline");
    g_menu_append(menu, _("Report a Missing File…"), "cloudprovider.report-miss");
    g_menu_append(menu, _("Open Hoarder"), "cloudprovider.open");

    CloudProvidersAccountExporter *account =
        cloud_providers_account_exporter_new(sidebar->provider, id);
    cloud_providers_account_exporter_set_path(account, view);
    cloud_providers_account_exporter_set_icon(account, icon);
    cloud_providers_account_exporter_set_menu_model(account, G_MENU_MODEL(menu));
    cloud_providers_account_exporter_set_action_group(account, sidebar->actions);
    g_hash_table_insert(sidebar->accounts, g_strdup(view), account);
    return account;
}

static void show_location(Sidebar *sidebar, GVariant *location, const char *view)
{
    CloudProvidersAccountExporter *account = g_hash_table_lookup(sidebar->accounts, view);
    if (account == NULL)
        account = add_account(sidebar, view);
    gboolean is_connected = g_str_equal(record_text(location, "state"), "connected");
    guint64 unsent = record_number(location, "pending_changes");
    g_autofree char *details = g_strdup(is_connected ? _("Connected") : _("Offline"));
    if (unsent > 0)
        wording_take(&details, summary_count_unsent(unsent));
    cloud_providers_account_exporter_set_name(account, record_text(location, "name"));
    cloud_providers_account_exporter_set_status_details(account, details);
    /* Being offline is what a view is for, not an error. */
    cloud_providers_account_exporter_set_status(
        account, is_connected && unsent > 0 ? CLOUD_PROVIDERS_ACCOUNT_STATUS_SYNCING
                                            : CLOUD_PROVIDERS_ACCOUNT_STATUS_IDLE);
}

static void remove_accounts_except(Sidebar *sidebar, GHashTable *views)
{
    GHashTableIter accounts;
    gpointer view = NULL;
    gpointer account = NULL;
    g_hash_table_iter_init(&accounts, sidebar->accounts);
    while (g_hash_table_iter_next(&accounts, &view, &account)) {
        if (views != NULL && g_hash_table_contains(views, view))
            continue;
        cloud_providers_provider_exporter_remove_account(sidebar->provider, account);
        g_hash_table_iter_remove(&accounts);
    }
}

static void update(Sidebar *sidebar)
{
    if (!hoarder_client_is_up(sidebar->client)) {
        remove_accounts_except(sidebar, NULL);
        return;
    }
    g_autoptr(GHashTable) views = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GVariant) locations =
        record_list(hoarder_client_get_status(sidebar->client), "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        const char *view = record_path(location, "view");
        /* The protocol carries paths as text. */
        if (*view == '\0' || !g_utf8_validate(view, -1, NULL))
            continue;
        show_location(sidebar, location, view);
        g_hash_table_add(views, g_strdup(view));
    }
    remove_accounts_except(sidebar, views);
}

Sidebar *sidebar_new(GDBusConnection *bus, HoarderClient *client, GActionGroup *actions)
{
    Sidebar *sidebar = g_new0(Sidebar, 1);
    sidebar->client = client;
    sidebar->actions = actions;
    sidebar->accounts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    sidebar->provider = cloud_providers_provider_exporter_new(bus, PROVIDER_NAME, PROVIDER_PATH);
    /* Kept until the exit: finalizing it fails an assertion in libcloudproviders 0.3.1. */
    g_object_set_data(G_OBJECT(bus), PROVIDER_PATH, sidebar->provider);
    cloud_providers_provider_exporter_set_name(sidebar->provider, _("Hoarder"));
    g_signal_connect_swapped(client, "changed", G_CALLBACK(update), sidebar);
    return sidebar;
}

void sidebar_free(Sidebar *sidebar)
{
    g_signal_handlers_disconnect_by_data(sidebar->client, sidebar);
    remove_accounts_except(sidebar, NULL);
    g_hash_table_unref(sidebar->accounts);
    g_free(sidebar);
}
