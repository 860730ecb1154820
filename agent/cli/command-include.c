#include "config.h"

#include <glib/gi18n.h>

#include "cli/commands.h"
#include "cli/folder-command.h"

static GVariant *make_parameters(const char *folder)
{
    return g_variant_new("(^ayb)", folder, FALSE);
}

static void print(const char *shown)
{
    g_print(_("%s is no longer excluded.\n"), shown);
}

static gboolean run(Invocation *invocation, GError **error)
{
    return folder_command_run((FolderCommand){"SetExcluded", make_parameters, print}, invocation,
                              error);
}

const Command command_include = {
    "include", run, 1, 1, N_("DIR"), N_("Record an excluded folder again"), "~/Hoarder/nas/diary"};
