#include "config.h"

#include "delegate/tool.h"

#include <glib/gi18n.h>

#include "base/error.h"

const Tool *tool_find(const char *name, GError **error)
{
    static const Tool *const tools[] = {&git_annex_tool, &hook_tool};
    for (gsize i = 0; i < G_N_ELEMENTS(tools); i++) {
        if (g_str_equal(tools[i]->name, name))
            return tools[i];
    }
    fail(error, HOARDER_ERROR_INVALID,
         _("Hoarder does not know the tool “%s”. Choose git-annex, or give a command."), name);
    return NULL;
}
