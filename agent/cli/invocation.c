#include "config.h"

#include "cli/invocation.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/json.h"

void invocation_clear(Invocation *invocation)
{
    g_strfreev(invocation->words);
    g_strfreev(invocation->operands);
}

static gboolean check_operand_count(const Invocation *invocation, GError **error)
{
    const Command *command = invocation->command;
    guint count = g_strv_length(invocation->operands);
    if (count >= command->least_operands && count <= command->most_operands)
        return TRUE;
    g_autofree char *usage = g_strchomp(g_strdup_printf(
        "hoarder %s %s", command->name, command->synopsis != NULL ? _(command->synopsis) : ""));
    if (count < command->least_operands)
        return fail_usage(error, _("An argument is missing. Usage: %s"), usage);
    return fail_usage(error, _("There are too many arguments. Usage: %s"), usage);
}

static GOptionContext *new_option_context(const Command *command)
{
    g_autofree char *program = g_strconcat("hoarder ", command->name, NULL);
    g_auto(GStrv) lines = g_strsplit(command->example, "\n", -1);
    g_autoptr(GString) examples =
        g_string_new(ngettext("Example:\n", "Examples:\n", g_strv_length(lines)));
    for (char **line = lines; *line != NULL; line++)
        g_string_append_printf(examples, "  %s%s%s\n", program, **line != '\0' ? " " : "", *line);
    if (*lines == NULL)
        g_string_append_printf(examples, "  %s\n", program);
    g_set_prgname(program);
    GOptionContext *context =
        g_option_context_new(command->synopsis != NULL ? _(command->synopsis) : NULL);
    g_option_context_set_summary(context, _(command->summary));
    g_option_context_set_description(context, examples->str);
    return context;
}

gboolean invocation_parse(Invocation *invocation, const GOptionEntry *options, GError **error)
{
    if (invocation->on_options != NULL) {
        invocation->on_options(invocation->command, options);
        return FALSE;
    }
    const GOptionEntry common_options[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &invocation->json, N_("Answer in JSON")},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &invocation->operands},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = new_option_context(invocation->command);
    if (options != NULL)
        g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    g_option_context_add_main_entries(context, common_options, GETTEXT_PACKAGE);

    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, &invocation->words, &cause))
        return fail_usage(error, _("%s. See “hoarder %s --help”."), cause->message,
                          invocation->command->name);
    if (invocation->operands == NULL)
        invocation->operands = g_new0(char *, 1);
    return check_operand_count(invocation, error);
}

gboolean invocation_print_json(const Invocation *invocation, GVariant *answer)
{
    if (invocation->json) {
        g_autofree char *json = json_from_variant(answer);
        g_print("%s\n", json);
    }
    return invocation->json;
}

gboolean fail_usage(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(
        error, g_error_new_valist(G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean argument_check_text(const char *word, GError **error)
{
    return g_utf8_validate(word, -1, NULL) ||
           fail_usage(error, _("“%s” is not UTF-8 text. Type it again."), word);
}

char *argument_to_path(const char *word, GError **error)
{
    if (*word == '\0') {
        fail_usage(error, _("A path cannot be empty. Write “.” for the current folder."));
        return NULL;
    }
    /* Not g_get_current_dir(), which calls stat(). */
    g_autofree char *folder = g_path_is_absolute(word) ? g_strdup("/") : getcwd(NULL, 0);
    if (folder == NULL) {
        fail_errno(error, errno, _("Give a full path, since the current folder cannot be found"));
        return NULL;
    }
    /* GLib would keep two leading slashes. */
    while (g_str_has_prefix(word, "//"))
        word++;
    return g_canonicalize_filename(word, folder);
}

GStrv arguments_to_paths(GStrv words, GError **error)
{
    g_auto(GStrv) paths = g_new0(char *, g_strv_length(words) + 1);
    for (gsize i = 0; words[i] != NULL; i++) {
        paths[i] = argument_to_path(words[i], error);
        if (paths[i] == NULL)
            return NULL;
    }
    return g_steal_pointer(&paths);
}
