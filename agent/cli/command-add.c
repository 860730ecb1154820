#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static void print_location(GVariant *location)
{
    g_autofree char *name = describe_text(location, "name");
    g_autofree char *size = describe_size(location, "bytes");
    g_autofree char *view = describe_text(location, "view");
    g_autofree char *problem = describe_text(location, "problem");
    gulong files = field_count(location, "files");
    g_print(ngettext("Added “%s”: %lu file, %s.\n", "Added “%s”: %lu files, %s.\n", files), name,
            files, size);
    if (*problem != '\0')
        g_print("%s\n", problem);
    else
        g_print(_("Online or offline, find it at %s\n"), view);
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_autofree char *view_word = NULL;
    const GOptionEntry options[] = {
        {"view", 0, 0, G_OPTION_ARG_FILENAME, &view_word,
         N_("Where to show it, instead of ~/Hoarder/NAME"), N_("DIR")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error) ||
        !argument_check_text(invocation->operands[0], error))
        return FALSE;
    g_autofree char *source = argument_to_path(invocation->operands[1], error);
    if (source == NULL)
        return FALSE;
    g_autofree char *view = view_word != NULL ? argument_to_path(view_word, error) : g_strdup("");
    if (view == NULL)
        return FALSE;

    g_autoptr(GVariant) location = agent_call(
        "AddLocation", g_variant_new("(s^ay^ay)", invocation->operands[0], source, view), error);
    if (location != NULL && !invocation_print_json(invocation, location))
        print_location(location);
    return location != NULL;
}

const Command command_add = {"add",
                             run,
                             2,
                             2,
                             N_("NAME SOURCE [--view DIR]"),
                             N_("Look after a mounted remote folder"),
                             "nas /mnt/nas"};
