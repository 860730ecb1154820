#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

#define MOST_FAILURES_SHOWN 10
#define MEBIBYTE (G_GUINT64_CONSTANT(1) << 20)

static char *describe_outcome(GVariant *project, gboolean dry_run)
{
    if (field_flag(project, "fits")) {
        gboolean is_planned = dry_run && !field_flag(project, "hoarded");
        return g_strdup(is_planned ? _("would be hoarded") : describe_coverage(project, "hoarded"));
    }
    g_autofree char *more = describe_size(project, "more_budget_bytes");
    return g_strdup_printf(_("does not fit: needs %s more"), more);
}

static void print_projects(GVariant *result)
{
    g_autoptr(GVariant) projects = field_list(result, "projects");
    if (g_variant_n_children(projects) == 0) {
        g_print("%s\n", _("There are no active projects yet."));
        return;
    }
    g_autoptr(Table) table = table_new("lrl");
    table_add(table, _("PROJECT"), _("SIZE"), _("STATE"));
    for (gsize i = 0; i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        g_autofree char *name = describe_text(project, "name");
        g_autofree char *size = describe_size(project, "bytes");
        g_autofree char *outcome = describe_outcome(project, field_flag(result, "dry_run"));
        table_add(table, name, size, outcome);
    }
    table_print(table, "");
}

static void add_transfer(Table *table, const char *label, gulong files, guint64 bytes)
{
    g_autofree char *size = describe_bytes(bytes);
    g_autofree char *amount =
        g_strdup_printf(ngettext("%lu file, %s", "%lu files, %s", files), files, size);
    table_add(table, label, files > 0 ? amount : _("nothing"));
}

static void print_totals(GVariant *result)
{
    gboolean dry_run = field_flag(result, "dry_run");
    g_autofree char *usage = describe_usage(result);
    g_autoptr(Table) table = table_new("ll");
    add_transfer(table, dry_run ? _("Would fetch:") : _("Fetched:"),
                 field_count(result, "fetched_files"), field_count(result, "fetched_bytes"));
    if (field_count(result, "evicted_files") > 0)
        add_transfer(table, dry_run ? _("Would evict:") : _("Evicted:"),
                     field_count(result, "evicted_files"), field_count(result, "evicted_bytes"));
    table_add(table, _("Hoard:"), usage);
    g_print("\n");
    table_print(table, "");
    g_print("\n");
}

static void print_failures(GVariant *result, const char *key, const char *heading)
{
    g_autoptr(GVariant) failures = field_list(result, key);
    gsize count = g_variant_n_children(failures);
    if (count > 0)
        g_print("%s\n", heading);
    for (gsize i = 0; i < MIN(count, MOST_FAILURES_SHOWN); i++) {
        g_autoptr(GVariant) failure = g_variant_get_child_value(failures, i);
        g_autofree char *path = describe_text(failure, "path");
        g_autofree char *cause = describe_text(failure, "error");
        g_print("  %s: %s\n", path, cause);
    }
    if (count > MOST_FAILURES_SHOWN) {
        gulong rest = count - MOST_FAILURES_SHOWN;
        g_print(ngettext("  and %lu more file; --json lists it.\n",
                         "  and %lu more files; --json lists them.\n", rest),
                rest);
    }
}

static void print_obstacles(GVariant *result)
{
    g_autoptr(GVariant) unreachable = field_list(result, "unreachable");
    for (gsize i = 0; i < g_variant_n_children(unreachable); i++) {
        g_autoptr(GVariant) name = g_variant_get_child_value(unreachable, i);
        g_autofree char *shown = path_display(g_variant_get_string(name, NULL));
        g_print(_("“%s” is out of reach. “hoarder status” says why.\n"), shown);
    }
    print_failures(result, "failures", _("Could not fetch:"));
    print_failures(result, "not_dropped", _("Kept by their tool, beyond the budget:"));
    print_unsettled(result);
    guint64 needed = field_count(result, "needed_budget_bytes");
    if (needed > field_count(result, "budget_bytes"))
        g_print(_("To fit the pins and every active project, run “hoarder budget %luM”.\n"),
                (gulong)((needed + MEBIBYTE - 1) / MEBIBYTE));
}

static const char *describe_verdict(GVariant *result)
{
    gboolean ready = field_flag(result, "ready");
    if (field_flag(result, "dry_run"))
        return ready ? _("You would be ready to go offline. Nothing was changed.")
                     : _("Not everything would be ready. Nothing was changed.");
    return ready ? _("Ready to go offline.") : _("Not everything is ready.");
}

static gboolean run(Invocation *invocation, GError **error)
{
    gboolean dry_run = FALSE;
    const GOptionEntry options[] = {
        {"dry-run", 'n', 0, G_OPTION_ARG_NONE, &dry_run, N_("Only say what would happen")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    g_autoptr(GVariant) result =
        agent_call_cancellable("Prepare", g_variant_new("(b)", dry_run), error);
    if (result == NULL)
        return FALSE;

    invocation->is_partly_done = !field_flag(result, "ready");
    if (!invocation_print_json(invocation, result)) {
        print_projects(result);
        print_totals(result);
        print_obstacles(result);
        g_print("%s\n", describe_verdict(result));
    }
    return TRUE;
}

const Command command_prepare = {
    "prepare", run, 0, 0, "[--dry-run]", N_("Fill the hoard before going offline"), "\n--dry-run"};
