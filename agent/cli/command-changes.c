#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static const char *describe_kind(GVariant *change)
{
    if (field_equals(change, "kind", "created"))
        return _("created");
    if (field_equals(change, "kind", "moved"))
        return _("moved");
    return field_equals(change, "kind", "deleted") ? _("deleted") : _("changed");
}

static void print_changes(GVariant *changes)
{
    g_autoptr(Table) table = table_new("ll");
    for (gsize i = 0; i < g_variant_n_children(changes); i++) {
        g_autoptr(GVariant) change = g_variant_get_child_value(changes, i);
        g_autofree char *path = describe_text(change, "path");
        g_autofree char *problem = describe_text(change, "problem");
        table_add(table, describe_kind(change), path);
        if (*problem != '\0')
            table_add(table, "", problem);
    }
    table_print(table, "");

    /* Work that the journal has lost is in no list. */
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, NULL);
    if (g_variant_n_children(changes) == 0 && (status == NULL || is_all_sent(status)))
        g_print("%s\n", _("All changes have been sent."));
    else if (status != NULL)
        print_stranded(status);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) changes = agent_call("ListChanges", NULL, error);
    if (changes != NULL && !invocation_print_json(invocation, changes))
        print_changes(changes);
    return changes != NULL;
}

const Command command_changes = {
    "changes", run, 0, 0, NULL, N_("List the changes that are not sent yet"), "\n--json"};
