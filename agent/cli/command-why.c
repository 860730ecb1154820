#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static void print_list(GVariant *answer, const char *key, const char *heading)
{
    g_autoptr(GVariant) list = field_list(answer, key);
    if (g_variant_n_children(list) > 0)
        g_print("\n%s\n", heading);
    for (gsize i = 0; i < g_variant_n_children(list); i++) {
        g_autoptr(GVariant) item = g_variant_get_child_value(list, i);
        g_autofree char *shown = path_display(g_variant_is_of_type(item, G_VARIANT_TYPE_STRING)
                                                  ? g_variant_get_string(item, NULL)
                                                  : g_variant_get_bytestring(item));
        g_print("  %s\n", shown);
    }
}

static void print_neighbours(GVariant *answer)
{
    g_autoptr(GVariant) neighbours = field_list(answer, "neighbours");
    if (g_variant_n_children(neighbours) == 0)
        return;
    g_autoptr(Table) table = table_new("rl");
    for (gsize i = 0; i < g_variant_n_children(neighbours); i++) {
        g_autoptr(GVariant) neighbour = g_variant_get_child_value(neighbours, i);
        double distance = 0;
        g_variant_lookup(neighbour, "distance", "d", &distance);
        g_autofree char *number = g_strdup_printf("%.1f", distance);
        g_autofree char *path = describe_text(neighbour, "path");
        table_add(table, number, path);
    }
    g_print("\n%s\n", _("Nearest files, by how many opens later they tend to come:"));
    table_print(table, "  ");
}

static void print_answer(GVariant *answer)
{
    g_autofree char *path = describe_text(answer, "path");
    g_autofree char *reason = describe_text(answer, "reason");
    g_print(field_flag(answer, "hoarded") ? _("%s is available offline.")
                                          : _("%s is not available offline."),
            path);
    g_print("\n%s\n", reason);
    print_list(answer, "projects", _("Projects:"));
    print_list(answer, "named_by", _("Included, linked or tracked by:"));
    print_neighbours(answer);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autofree char *path = argument_to_path(invocation->operands[0], error);
    g_autoptr(GVariant) answer =
        path != NULL ? agent_call("Why", g_variant_new("(^ay)", path), error) : NULL;
    if (answer != NULL && !invocation_print_json(invocation, answer))
        print_answer(answer);
    return answer != NULL;
}

const Command command_why = {"why",
                             run,
                             1,
                             1,
                             N_("PATH"),
                             N_("Say why a file is or is not hoarded"),
                             "~/Hoarder/nas/thesis/plot.pdf"};
