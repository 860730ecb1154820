#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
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

static void print_results(const GArray *results, gboolean moves)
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
        g_print("%s\n", moves ? _("There are no files that Hoarder cannot send.")
                              : _("There are no unsent files."));
}

static GArray *move_stranded(const char *folder, GError **error)
{
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, NULL);
    g_auto(GStrv) served = rescue_served_locations(status);
    GArray *results = rescue_move_stranded(folder, (const char *const *)served, error);
    /* An agent that is asked sees that they have gone, and tells the tray and the window. */
    g_autoptr(GVariant) later_status = status != NULL ? agent_call("GetStatus", NULL, NULL) : NULL;
    (void)later_status;
    if (results != NULL && served == NULL && rescue_count(NULL).stranded > 0)
        g_printerr("hoarder: %s\n",
                   _("Unsent files stay in the hoard too, since the agent may yet send them."));
    return results;
}

static gboolean run(Invocation *invocation, GError **error)
{
    gboolean moves = FALSE;
    const GOptionEntry options[] = {
        {"move", 0, 0, G_OPTION_ARG_NONE, &moves,
         N_("Move out the files that Hoarder cannot send, and leave the rest")},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    g_autofree char *folder = argument_to_path(invocation->operands[0], error);
    if (folder == NULL)
        return FALSE;
    g_autoptr(GArray) results = moves ? move_stranded(folder, error) : rescue_all(folder, error);
    if (results == NULL)
        return FALSE;
    for (guint i = 0; i < results->len; i++)
        invocation->is_partly_done |= g_array_index(results, Rescued, i).error != 0;
    g_autoptr(GVariant) answer = describe(results);
    if (!invocation_print_json(invocation, answer))
        print_results(results, moves);
    return TRUE;
}

const Command command_rescue = {"rescue",
                                run,
                                1,
                                1,
                                N_("DIR"),
                                N_("Copy unsent files out; needs no agent"),
                                "~/rescued\n--move ~/rescued"};
