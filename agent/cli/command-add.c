#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static void print_location(GVariant *location)
{
    g_autofree char *name = describe_text(location, "name");
    g_autofree char *size = describe_size(location, "bytes");
    g_autofree char *view = describe_text(location, "view");
    g_autofree char *problem = describe_text(location, "problem");
    g_autofree char *advice = describe_text(location, "advice");
    gulong files = field_count(location, "files");
    g_print(ngettext("Added “%s”: %lu file, %s.\n", "Added “%s”: %lu files, %s.\n", files), name,
            files, size);
    if (*problem != '\0')
        g_print("%s\n", problem);
    else if (*view == '\0')
        g_print("%s\n", _("Work in its folder as before. “hoarder prepare” has its tool fill it."));
    else
        g_print(_("Online or offline, find it at %s\n"), view);
    if (*advice != '\0')
        g_print("%s\n", advice);
}

static GVariant *add_with_view(const char *name, const char *source, const char *view_word,
                               GError **error)
{
    g_autofree char *view = view_word != NULL ? argument_to_path(view_word, error) : g_strdup("");
    if (view == NULL)
        return NULL;
    return agent_call("AddLocation", g_variant_new("(s^ay^ay)", name, source, view), error);
}

/* The agent has another current folder, and may have another PATH. */
static char *complete_command(const char *given, GError **error)
{
    g_auto(GStrv) words = NULL;
    if (!g_shell_parse_argv(given, NULL, &words, NULL)) {
        fail_usage(error, _("“%s” is not a command. Check its quotes."), given);
        return NULL;
    }
    g_autofree char *program = g_find_program_in_path(words[0]);
    if (program == NULL) {
        fail(error, HOARDER_ERROR_NOT_FOUND, _("“%s” is not a program that can be run."), words[0]);
        return NULL;
    }
    GString *command = g_string_new(NULL);
    for (char **word = words; *word != NULL; word++) {
        g_autofree char *quoted = g_shell_quote(word == words ? program : *word);
        g_string_append_printf(command, "%s%s", word == words ? "" : " ", quoted);
    }
    return g_string_free(command, FALSE);
}

static GVariant *add_delegate(const char *name, const char *folder, const char *tool,
                              const char *command_word, GError **error)
{
    g_autofree char *command =
        command_word != NULL ? complete_command(command_word, error) : g_strdup("");
    if (command == NULL)
        return NULL;
    g_auto(GVariantDict) options = G_VARIANT_DICT_INIT(NULL);
    g_variant_dict_insert(&options, "tool", "s", tool != NULL ? tool : "command");
    g_variant_dict_insert(&options, "command", "^ay", command);
    return agent_call_cancellable(
        "AddDelegate", g_variant_new("(s^ay@a{sv})", name, folder, g_variant_dict_end(&options)),
        error);
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_autofree char *view = NULL;
    g_autofree char *tool = NULL;
    g_autofree char *command = NULL;
    const GOptionEntry options[] = {
        {"view", 0, 0, G_OPTION_ARG_FILENAME, &view,
         N_("Where to show it, instead of ~/Hoarder/NAME"), N_("DIR")},
        {"tool", 0, 0, G_OPTION_ARG_FILENAME, &tool,
         N_("SOURCE is a local folder that this tool fills"), "git-annex"},
        {"command", 0, 0, G_OPTION_ARG_FILENAME, &command,
         N_("SOURCE is a local folder that this hook fills"), N_("PROGRAM")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error) ||
        !argument_check_text(invocation->operands[0], error))
        return FALSE;
    if ((view != NULL) + (tool != NULL) + (command != NULL) > 1)
        return fail_usage(error, _("Give only one of --view, --tool and --command."));
    if (tool != NULL && !g_str_equal(tool, "git-annex"))
        return fail_usage(error, _("Only git-annex is built in. For “%s”, use --command."), tool);
    g_autofree char *source = argument_to_path(invocation->operands[1], error);
    if (source == NULL)
        return FALSE;

    const char *name = invocation->operands[0];
    g_autoptr(GVariant) location = tool != NULL || command != NULL
                                       ? add_delegate(name, source, tool, command, error)
                                       : add_with_view(name, source, view, error);
    if (location != NULL && !invocation_print_json(invocation, location))
        print_location(location);
    return location != NULL;
}

const Command command_add = {"add",
                             run,
                             2,
                             2,
                             N_("NAME SOURCE"),
                             N_("Look after a mounted remote folder"),
                             "nas /mnt/nas\n"
                             "photos ~/annex --tool git-annex\n"
                             "work ~/work --command './rsync-hook server /srv/work'"};
