#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

typedef struct {
    char *name;
    gboolean pins, unpins, excludes, includes;
} Wishes;

static gboolean is_called(GVariant *project, const char *word, gboolean ignores_case)
{
    const char *name = "";
    g_variant_lookup(project, "name", "&s", &name);
    if (!ignores_case)
        return g_str_equal(name, word) || field_equals(project, "id", word);
    g_autofree char *folded_name = g_utf8_casefold(name, -1);
    g_autofree char *folded_word = g_utf8_casefold(word, -1);
    g_autofree char *qualified = g_strconcat(folded_word, " (", NULL);
    return g_str_equal(folded_name, folded_word) || g_str_has_prefix(folded_name, qualified);
}

/* By its id or its name, or else by a name that is like `word` if there is only one. */
static GVariant *find_project(const char *word, GError **error)
{
    g_autoptr(GVariant) projects = agent_call("ListProjects", g_variant_new("(b)", FALSE), error);
    if (projects == NULL)
        return NULL;
    g_autoptr(GVariant) alike = NULL;
    g_autoptr(GString) names = g_string_new(NULL);
    guint count = 0;
    for (gsize i = 0; i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        if (is_called(project, word, FALSE))
            return g_steal_pointer(&project);
        if (!is_called(project, word, TRUE))
            continue;
        g_autofree char *name = describe_text(project, "name");
        g_string_append_printf(names, "%s%s", count > 0 ? ", " : "", name);
        if (count++ == 0)
            alike = g_steal_pointer(&project);
    }
    g_autofree char *shown = path_display(word);
    if (count == 0)
        fail(error, HOARDER_ERROR_NOT_FOUND,
             _("There is no project “%s”. “hoarder projects” lists them."), shown);
    else if (count > 1)
        fail(error, HOARDER_ERROR_INVALID, _("“%s” could be any of: %s."), shown, names->str);
    return count == 1 ? g_steal_pointer(&alike) : NULL;
}

static GVariant *spell_changes(const Wishes *wishes, GError **error)
{
    if ((wishes->pins && (wishes->unpins || wishes->excludes)) ||
        (wishes->excludes && wishes->includes)) {
        fail_usage(error, _("These options contradict each other. Choose one of them."));
        return NULL;
    }
    if (wishes->name != NULL && !argument_check_text(wishes->name, error))
        return NULL;
    g_auto(GVariantDict) changes = G_VARIANT_DICT_INIT(NULL);
    if (wishes->name != NULL)
        g_variant_dict_insert(&changes, "name", "s", wishes->name);
    if (wishes->pins || wishes->unpins)
        g_variant_dict_insert(&changes, "pinned", "b", wishes->pins);
    if (wishes->excludes || wishes->includes)
        g_variant_dict_insert(&changes, "excluded", "b", wishes->excludes);
    return g_variant_ref_sink(g_variant_dict_end(&changes));
}

static void print_summary(GVariant *project)
{
    g_autofree char *name = describe_text(project, "name");
    g_autofree char *size = describe_size(project, "bytes");
    g_print("%s: %s, %s\n", name, size, describe_coverage(project, "hoarded"));
    if (field_flag(project, "pinned"))
        g_print("%s\n", _("It is pinned, so it is always hoarded."));
    if (field_flag(project, "excluded"))
        g_print("%s\n", _("It is excluded, so Hoarder does not fetch it ahead of time."));
}

static void print_files(GVariant *files)
{
    g_autoptr(Table) table = table_new("lrll");
    table_add(table, _("STATE"), _("SIZE"), _("LAST USED"), _("PATH"));
    for (gsize i = 0; i < g_variant_n_children(files); i++) {
        g_autoptr(GVariant) file = g_variant_get_child_value(files, i);
        g_autofree char *size = describe_size(file, "bytes");
        g_autofree char *last_used = describe_time(file, "last_used");
        g_autofree char *path = describe_text(file, "path");
        table_add(table, describe_coverage(file, "hoarded"), size, last_used, path);
    }
    g_print("\n");
    table_print(table, "");
}

static gboolean show(Invocation *invocation, GVariant *project, const char *id, GError **error)
{
    g_autoptr(GVariant) files = agent_call("ListProjectFiles", g_variant_new("(s)", id), error);
    if (files == NULL)
        return FALSE;
    g_auto(GVariantDict) fields = G_VARIANT_DICT_INIT(project);
    g_variant_dict_insert_value(&fields, "files", files);
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_dict_end(&fields));
    if (!invocation_print_json(invocation, answer)) {
        print_summary(project);
        print_files(files);
    }
    return TRUE;
}

static gboolean edit(Invocation *invocation, const char *id, GVariant *changes, GError **error)
{
    g_autoptr(GVariant) done =
        agent_call_cancellable("EditProject", g_variant_new("(s@a{sv})", id, changes), error);
    g_autoptr(GVariant) project = done != NULL ? find_project(id, error) : NULL;
    if (project != NULL && !invocation_print_json(invocation, project))
        print_summary(project);
    return project != NULL;
}

static gboolean run(Invocation *invocation, GError **error)
{
    Wishes wishes = {0};
    const GOptionEntry options[] = {
        {"rename", 0, 0, G_OPTION_ARG_FILENAME, &wishes.name,
         N_("Give it a name of your own; an empty one brings back Hoarder’s"), N_("NAME")},
        {"pin", 0, 0, G_OPTION_ARG_NONE, &wishes.pins, N_("Always hoard it, and fetch it now")},
        {"unpin", 0, 0, G_OPTION_ARG_NONE, &wishes.unpins, N_("Take the pin away")},
        {"exclude", 0, 0, G_OPTION_ARG_NONE, &wishes.excludes, N_("Never hoard it")},
        {"include", 0, 0, G_OPTION_ARG_NONE, &wishes.includes, N_("End its exclusion")},
        G_OPTION_ENTRY_NULL,
    };
    gboolean is_parsed = invocation_parse(invocation, options, error);
    g_autoptr(GVariant) changes = is_parsed ? spell_changes(&wishes, error) : NULL;
    g_free(wishes.name);
    if (changes == NULL || !argument_check_text(invocation->operands[0], error))
        return FALSE;
    g_autoptr(GVariant) project = find_project(invocation->operands[0], error);
    if (project == NULL)
        return FALSE;
    g_autofree char *id = describe_text(project, "id");
    return g_variant_n_children(changes) > 0 ? edit(invocation, id, changes, error)
                                             : show(invocation, project, id, error);
}

const Command command_project = {
    "project", run, 1, 1, N_("NAME"), N_("Show, rename, pin or exclude a project"), "thesis --pin"};
