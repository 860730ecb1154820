#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static void add_version(Table *table, GVariant *conflict, const char *label, const char *side,
                        const char *path_key)
{
    g_autofree char *size_key = g_strconcat(side, "_bytes", NULL);
    g_autofree char *time_key = g_strconcat(side, "_modified", NULL);
    g_autofree char *size = describe_size(conflict, size_key);
    g_autofree char *time = describe_time(conflict, time_key);
    g_autofree char *path = describe_text(conflict, path_key);
    table_add(table, label, time, field_flag(conflict, "is_folder") ? "" : size, path);
}

static void print_conflicts(GVariant *conflicts)
{
    if (g_variant_n_children(conflicts) == 0) {
        g_print("%s\n", _("There are no conflicts."));
        return;
    }
    for (gsize i = 0; i < g_variant_n_children(conflicts); i++) {
        g_autoptr(GVariant) conflict = g_variant_get_child_value(conflicts, i);
        g_autoptr(Table) table = table_new("llrl");
        add_version(table, conflict, _("Theirs:"), "theirs", "path");
        add_version(table, conflict, _("Mine:"), "mine", "copy");
        table_print(table, "");
        g_print("\n");
    }
    g_print("%s\n", _("Settle each with “hoarder resolve PATH --keep mine|theirs|both”."));
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) conflicts = agent_call("ListConflicts", NULL, error);
    if (conflicts != NULL && !invocation_print_json(invocation, conflicts))
        print_conflicts(conflicts);
    return conflicts != NULL;
}

const Command command_conflicts = {
    "conflicts", run, 0, 0, NULL, N_("List the files that both sides changed"), "\n--json"};
