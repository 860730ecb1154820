#include "delegate/tool-file.h"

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
