#include "config.h"

#include <glib/gi18n.h>

#include "cli/commands.h"
#include "cli/folder-command.h"

static GVariant *make_parameters(const char *folder)
{
    return g_variant_new("(^ayb)", folder, TRUE);
}

static void print(const char *shown)
{
    g_print(_("Nothing in %s is recorded from now on. “hoarder forget” erases its past.\n"), shown);
}

static gboolean run(Invocation *invocation, GError **error)
{
    return folder_command_run((FolderCommand){"SetExcluded", make_parameters, print}, invocation,
                              error);
}

const Command command_exclude = {
    "exclude", run, 1, 1, N_("DIR"), N_("Record nothing in a folder"), "~/Hoarder/nas/diary"};
