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

static void tool_file_free(gpointer data)
{
    ToolFile *file = data;
    g_free(file->path);
    g_free(file->key);
    g_free(file->problem);
    g_free(file);
}

GPtrArray *tool_files_new(void)
{
    return g_ptr_array_new_with_free_func(tool_file_free);
}

ToolFile *tool_files_add(GPtrArray *files, const char *path, const char *key, guint64 size)
{
    ToolFile *file = g_new(ToolFile, 1);
    *file = (ToolFile){g_strdup(path), g_strdup(key), size};
    g_ptr_array_add(files, file);
    return file;
}
