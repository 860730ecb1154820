#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/trace-input.h"
#include "lists/file-list.h"

#define FORMATS FILE_LIST_FORMATS "|trace"

typedef struct {
    const char *root;
    GVariantBuilder files;
} LeftOut;

static char *only_location(GError **error)
{
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, error);
    if (status == NULL)
        return NULL;
    g_autoptr(GVariant) locations = field_list(status, "locations");
    if (g_variant_n_children(locations) == 1) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, 0);
        return describe_text(location, "name");
    }
    if (g_variant_n_children(locations) == 0)
        fail(error, HOARDER_ERROR_NOT_FOUND,
             _("There are no locations yet. Add one with “hoarder add NAME SOURCE”."));
    else
        fail_usage(error, _("A list is for one location. Name it; “hoarder status” lists them."));
    return NULL;
}

static GVariant *get_plan(const char *given_name, GError **error)
{
    g_autofree char *name = given_name != NULL ? g_strdup(given_name) : only_location(error);
    if (name == NULL || !argument_check_text(name, error))
        return NULL;
    return agent_call("GetPlan", g_variant_new("(s)", name), error);
}

static void on_refusal(const char *below, const char *why, gpointer data)
{
    LeftOut *left_out = data;
    g_autofree char *path = path_join(left_out->root, below);
    g_autofree char *shown = path_display(path);
    g_printerr(_("hoarder: Left out %s: %s.\n"), shown, why);
    g_variant_builder_add_parsed(&left_out->files, "{'path': <%^ay>, 'error': <%s>}", path, why);
}

/* A tool that reads the file meanwhile sees the old list or the new, and never a part. */
static gboolean save(const GString *text, const char *output, GError **error)
{
    return g_file_set_contents_full(output, text->str, (gssize)text->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}

static gboolean export_plan(Invocation *invocation, const FileListFormat *format,
                            const char *output, GError **error)
{
    g_autoptr(GVariant) plan = get_plan(invocation->operands[0], error);
    if (plan == NULL)
        return FALSE;
    LeftOut left_out = {.root = ""};
    g_variant_lookup(plan, "root", "^&ay", &left_out.root);
    g_variant_builder_init(&left_out.files, G_VARIANT_TYPE("aa{sv}"));
    g_autoptr(GVariant) files = field_list(plan, "files");
    g_autofree const char **paths = g_variant_get_bytestring_array(files, NULL);
    g_autoptr(GString) text = file_list_write(format, left_out.root, paths, on_refusal, &left_out);
    g_autoptr(GVariant) refused = g_variant_ref_sink(g_variant_builder_end(&left_out.files));
    invocation->is_partly_done = g_variant_n_children(refused) > 0;
    if (output != NULL && !save(text, output, error))
        return FALSE;

    g_auto(GVariantDict) fields = G_VARIANT_DICT_INIT(plan);
    g_variant_dict_insert_value(&fields, "left_out", refused);
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_dict_end(&fields));
    if (!invocation_print_json(invocation, answer) && output == NULL)
        (void)fwrite(text->str, 1, text->len, stdout);
    return TRUE;
}

static gboolean export_history(Invocation *invocation, const char *output, gboolean hashes_names,
                               GError **error)
{
    if (invocation->operands[0] != NULL)
        return fail_usage(error, _("A trace covers every location. Name none."));
    if (invocation->json && output == NULL)
        return fail_usage(error, _("A trace is not JSON. Leave out --json, or give --output."));
    if (!history_export(output, hashes_names, error))
        return FALSE;
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    invocation_print_json(invocation, answer);
    return TRUE;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_autofree char *format_name = NULL;
    g_autofree char *output = NULL;
    gboolean hashes_names = FALSE;
    const GOptionEntry options[] = {
        {"format", 'f', 0, G_OPTION_ARG_FILENAME, &format_name, N_("What to write"), FORMATS},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
         N_("Replace this file, instead of printing"), N_("FILE")},
        {"hash-names", 0, 0, G_OPTION_ARG_NONE, &hashes_names, N_("Hide the names in a trace")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    const char *name = format_name != NULL ? format_name : "";
    if (g_ascii_strcasecmp(name, "trace") == 0 || g_ascii_strcasecmp(name, "hoarder") == 0)
        return export_history(invocation, output, hashes_names, error);
    const FileListFormat *format = file_list_find_format(name);
    if (format == NULL)
        return fail_usage(error, _("Choose a format with --format %s."), FORMATS);
    if (hashes_names)
        return fail_usage(error, _("Only a trace can hide its names."));
    return export_plan(invocation, format, output, error);
}

const Command command_export = {
    "export",
    run,
    0,
    1,
    N_("--format F [LOCATION]"),
    N_("Write the plan for another tool, or the history"),
    "--format rsync nas | rsync -a --files-from=- /mnt/nas /media/stick\n"
    "--format syncthing work --output .stignore\n"
    "--format trace --hash-names --output history.csv"};
