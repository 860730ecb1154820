/* The extension for Nautilus. Main thread, which never waits for the agent or for a file. */
#include "config.h"

#include <glib/gi18n-lib.h>

#include "file-managers/nautilus-emblems.h"
#include "file-managers/nautilus-menu.h"
#include "file-managers/nautilus-places.h"

static GType extension_type;

void nautilus_module_initialize(GTypeModule *module)
{
    static const GTypeInfo info = {.class_size = sizeof(GObjectClass),
                                   .instance_size = sizeof(GObject)};
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    extension_type =
        g_type_module_register_type(module, G_TYPE_OBJECT, "HoarderExtension", &info, 0);
    g_type_module_add_interface(module, extension_type, NAUTILUS_TYPE_MENU_PROVIDER,
                                &(GInterfaceInfo){hoarder_menu_interface_init});
    g_type_module_add_interface(module, extension_type, NAUTILUS_TYPE_INFO_PROVIDER,
                                &(GInterfaceInfo){hoarder_emblems_interface_init});
    /* Callbacks stay with the main loop, so this code must never be unloaded. */
    g_type_module_use(module);
    hoarder_places_start(hoarder_emblems_refresh);
}

void nautilus_module_shutdown(void)
{
    hoarder_places_stop();
}

void nautilus_module_list_types(const GType **types, int *num_types)
{
    *types = &extension_type;
    *num_types = 1;
}
