#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/commands.h"

#define EXIT_USAGE 2

/* GLib's own handlers would turn the letters of a file name into "?" in the C locale. */
static void write_output(const char *text)
{
    (void)fputs(text, stdout);
}

static void write_diagnostic(const char *text)
{
    (void)fputs(text, stderr);
}

static gboolean run(Invocation *invocation, char **words, GError **error)
{
    for (; g_strcmp0(*words, "--json") == 0; words++)
        invocation->json = TRUE;
    if (*words == NULL)
        return fail_usage(error, _("A command is missing. “hoarder --help” lists them."));

    char *asks_for_help[] = {words[1], "--help", NULL};
    if (g_str_equal(*words, "help") && words[1] != NULL)
        words = asks_for_help;
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, *words)) {
        commands_print_help();
        return TRUE;
    }
    if (g_str_equal(*words, "--version")) {
        g_print("hoarder %s\n", PACKAGE_VERSION);
        return TRUE;
    }
    invocation->command = commands_find(*words);
    if (invocation->command == NULL)
        return fail_usage(error, _("“%s” is not a command. “hoarder --help” lists them."), *words);
    invocation->words = g_strdupv(words);
    return invocation->command->run(invocation, error);
}

static gboolean flush_output(GError **error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           fail_errno(error, errno, _("Cannot write the output"));
}

int main(int argc, char **argv)
{
    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    g_set_print_handler(write_output);
    g_set_printerr_handler(write_diagnostic);

    g_auto(Invocation) invocation = {0};
    g_autoptr(GError) error = NULL;
    if (run(&invocation, argv + MIN(argc, 1), &error) && flush_output(&error))
        return invocation.is_partly_done ? EXIT_FAILURE : EXIT_SUCCESS;

    g_autofree char *message = path_display(error->message);
    g_printerr("hoarder: %s\n", message);
    return error->domain == G_OPTION_ERROR ? EXIT_USAGE : EXIT_FAILURE;
}
