#include "config.h"

#include "cli/commands.h"

#include <glib/gi18n.h>

#include "cli/table.h"

static const Command commands[] = {
    {"add", command_add, 2, 2, N_("NAME SOURCE [--view DIR]"),
     N_("Look after a mounted remote folder"), "nas /mnt/nas"},
    {"remove", command_remove, 1, 1, N_("NAME"), N_("Drop a location and its local copies"), "nas"},
    {"watch", command_watch, 1, 1, N_("DIR"), N_("Also learn from a local folder"), "~/Documents"},
    {"unwatch", command_unwatch, 1, 1, N_("DIR"), N_("Stop learning from a local folder"),
     "~/Documents"},
    {"budget", command_budget, 0, 2, N_("[SIZE]"), N_("Show or set the most the hoard may take"),
     "20G"},
    {"pin", command_pin, 0, ANY_NUMBER, N_("[PATH…]"), N_("Always hoard these, or list the pins"),
     "~/Hoarder/nas/tickets"},
    {"unpin", command_unpin, 1, ANY_NUMBER, N_("PATH…"), N_("Take pins away"),
     "~/Hoarder/nas/tickets"},
    {"status", command_status, 0, 0, NULL, N_("Show the connection, hoard and locations"),
     "--json"},
    {"projects", command_projects, 0, 0, NULL, N_("List your projects, likeliest first"),
     "--files"},
    {"prepare", command_prepare, 0, 0, "[--dry-run]", N_("Fill the hoard before going offline"),
     "--dry-run"},
    {"offline", command_offline, 0, 0, NULL, N_("Stop using the sources"), "--json"},
    {"online", command_online, 0, 0, NULL, N_("Use the sources again"), "--json"},
    {"sync", command_sync, 0, 0, NULL, N_("Look at the sources now and refresh"), "--json"},
    {"miss", command_miss, 1, 1, N_("PATH --severity 0..4"),
     N_("Report a file that you lacked offline"), "~/Hoarder/nas/thesis/plot.pdf --severity 1"},
    {"misses", command_misses, 0, 0, NULL, N_("List the files that were missed"), "--json"},
};

const Command *commands_find(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(commands[i].name, name))
            return &commands[i];
    return NULL;
}

static void print_commands(void)
{
    g_autoptr(Table) table = table_new("ll");
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
        const Command *command = &commands[i];
        g_autofree char *usage = g_strjoin(
            " ", command->name, command->synopsis != NULL ? _(command->synopsis) : NULL, NULL);
        table_add(table, usage, _(command->summary));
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
