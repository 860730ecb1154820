#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static const char *describe_choice(GVariant *project)
{
    if (field_flag(project, "pinned"))
        return _("pinned");
    return field_flag(project, "excluded") ? _("excluded") : "";
}

static void print_overview(GVariant *projects)
{
    g_autoptr(Table) table = table_new("llrrll");
    table_add(table, _("PROJECT"), _("STATE"), _("SIZE"), _("FILES"), _("LAST USED"), "");
    for (gsize i = 0; i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        g_autofree char *name = describe_text(project, "name");
        g_autofree char *size = describe_size(project, "bytes");
        g_autofree char *files = describe_count(project, "file_count");
        g_autofree char *last_used = describe_time(project, "last_used");
        table_add(table, name, describe_coverage(project, "hoarded"), size, files, last_used,
                  describe_choice(project));
    }
    table_print(table, "");
}

static void print_files(GVariant *project)
{
    g_autofree char *name = describe_text(project, "name");
    g_autoptr(GVariant) files = field_list(project, "files");
    g_print("\n%s\n", name);
    for (gsize i = 0; i < g_variant_n_children(files); i++) {
        g_autoptr(GVariant) file = g_variant_get_child_value(files, i);
        g_autofree char *path = path_display(g_variant_get_bytestring(file));
        g_print("  %s\n", path);
    }
}

static void print_projects(GVariant *projects, gboolean with_files)
{
    if (g_variant_n_children(projects) == 0) {
        g_print("%s\n", _("There are no projects yet. They appear as you work with your files."));
        return;
    }
    print_overview(projects);
    for (gsize i = 0; with_files && i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        print_files(project);
    }
}

static gboolean run(Invocation *invocation, GError **error)
{
    gboolean with_files = FALSE;
    const GOptionEntry options[] = {
        {"files", 0, 0, G_OPTION_ARG_NONE, &with_files, N_("Also list each project’s files")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    g_autoptr(GVariant) projects =
        agent_call("ListProjects", g_variant_new("(b)", with_files || invocation->json), error);
    if (projects != NULL && !invocation_print_json(invocation, projects))
        print_projects(projects, with_files);
    return projects != NULL;
}

const Command command_projects = {
    "projects", run, 0, 0, NULL, N_("List your projects, likeliest first"), "--files"};
