#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/commands.h"
#include "rescue/rescue.h"

static GVariant *describe(const GArray *results)
{
    g_auto(GVariantBuilder) files = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < results->len; i++) {
        const Rescued *result = &g_array_index(results, Rescued, i);
        g_auto(GVariantDict) file = G_VARIANT_DICT_INIT(NULL);
        g_variant_dict_insert(&file, "path", "^ay", result->path);
        g_variant_dict_insert(&file, "error", "s",
                              result->error != 0 ? g_strerror(result->error) : "");
        g_variant_builder_add_value(&files, g_variant_dict_end(&file));
    }
    return g_variant_ref_sink(g_variant_builder_end(&files));
}

static void print_results(const GArray *results)
{
    for (guint i = 0; i < results->len; i++) {
        const Rescued *result = &g_array_index(results, Rescued, i);
        g_autofree char *shown = path_display(result->path);
        if (result->error != 0)
            g_printerr(_("hoarder: Cannot write %s: %s\n"), shown, g_strerror(result->error));
        else
            g_print("%s\n", shown);
    }
    if (results->len == 0)
        g_print("%s\n", _("There are no unsent files."));
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autofree char *folder = argument_to_path(invocation->operands[0], error);
    g_autoptr(GArray) results = folder != NULL ? rescue_all(folder, error) : NULL;
    if (results == NULL)
        return FALSE;
    for (guint i = 0; i < results->len; i++)
        invocation->is_partly_done |= g_array_index(results, Rescued, i).error != 0;
    g_autoptr(GVariant) answer = describe(results);
    if (!invocation_print_json(invocation, answer))
        print_results(results);
    return TRUE;
}

const Command command_rescue = {
    "rescue", run, 1, 1, N_("DIR"), N_("Copy unsent files out; needs no agent"), "~/rescued"};
