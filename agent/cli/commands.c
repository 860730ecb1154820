#include "config.h"

#include "cli/commands.h"

#include <glib/gi18n.h>

#include "cli/table.h"

#define COMMAND(name) &command_##name,
const Command *const commands[] = {EACH_COMMAND NULL};

const Command *commands_find(const char *name)
{
    for (gsize i = 0; commands[i] != NULL; i++)
        if (g_str_equal(commands[i]->name, name))
            return commands[i];
    return NULL;
}

static void print_commands(void)
{
    g_autoptr(Table) table = table_new("ll");
    for (gsize i = 0; commands[i] != NULL; i++) {
        table_add(table, commands[i]->name, _(commands[i]->summary));
    }
    g_print("\n%s\n", _("Commands:"));
    table_print(table, "  ");
}

static void print_options(void)
{
    g_autoptr(Table) table = table_new("ll");
    table_add(table, "--json", _("Answer in JSON"));
    table_add(table, "-h, --help", _("Show this help, or after a command, its own"));
    table_add(table, "--version", _("Show the version"));
    g_print("\n%s\n", _("Options:"));
    table_print(table, "  ");
}

static void print_examples(void)
{
    g_autoptr(Table) table = table_new("ll");
    table_add(table, "hoarder add nas /mnt/nas", _("Its files appear in ~/Hoarder/nas"));
    table_add(table, "hoarder budget 20G", _("Use at most 20 GiB of this disk"));
    table_add(table, "hoarder pin /mnt/nas/tickets", _("Always keep this folder"));
    table_add(table, "hoarder prepare", _("Before you leave"));
    table_add(table, "hoarder doctor", _("If something is wrong"));
    g_print("\n%s\n", _("Examples:"));
    table_print(table, "  ");
}

void commands_print_help(void)
{
    g_print("%s\n\n%s\n", _("Usage: hoarder [--json] COMMAND [ARGUMENT…]"),
            _("Keeps the remote files that you will need on the local disk."));
    print_commands();
    print_options();
    print_examples();
    g_print("\n%s\n", _("Exit status: 0 done, 1 failed or partly done, 2 wrong usage."));
}
