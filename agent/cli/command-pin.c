#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static void print_pins(GVariant *pins)
{
    if (g_variant_n_children(pins) == 0) {
        g_print("%s\n", _("Nothing is pinned. “hoarder pin PATH” always keeps a file or folder."));
        return;
    }
    g_autoptr(Table) table = table_new("lrl");
    table_add(table, _("STATE"), _("SIZE"), _("PINNED PATH"));
    for (gsize i = 0; i < g_variant_n_children(pins); i++) {
        g_autoptr(GVariant) pin = g_variant_get_child_value(pins, i);
        g_autofree char *size = describe_size(pin, "bytes");
        g_autofree char *path = describe_text(pin, "path");
        table_add(table, describe_coverage(pin, "ready"), size, path);
    }
    table_print(table, "");
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_auto(GStrv) paths = arguments_to_paths(invocation->operands, error);
    if (paths == NULL)
        return FALSE;

    g_autoptr(GVariant) pins = paths[0] != NULL
                                   ? agent_call("Pin", g_variant_new("(^aay)", paths), error)
                                   : agent_call("ListPins", NULL, error);
    if (pins != NULL && !invocation_print_json(invocation, pins))
        print_pins(pins);
    return pins != NULL;
}

const Command command_pin = {"pin",
                             run,
                             0,
                             ANY_NUMBER,
                             N_("[PATH…]"),
                             N_("Always hoard these, or list the pins"),
                             "~/Hoarder/nas/tickets"};
