#include "config.h"

#include <glib/gi18n.h>

#include "cli/commands.h"
#include "cli/folder-command.h"

static void print(const char *shown)
{
    g_print(_("No longer learning from %s\n"), shown);
}

static gboolean run(Invocation *invocation, GError **error)
{
    return folder_command_run((FolderCommand){"Unwatch", NULL, print}, invocation, error);
}

const Command command_unwatch = {
    "unwatch", run, 1, 1, N_("DIR"), N_("Stop learning from a local folder"), "~/Documents"};
