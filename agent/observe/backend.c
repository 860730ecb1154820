#include "observe/backend.h"

guint backend_read_limit(const Backend *backend, const char *name, guint fallback)
{
    g_autofree char *path = g_build_filename("/proc/sys/fs", backend->name, name, NULL);
    g_autofree char *text = NULL;
    guint64 limit = 0;
    if (g_file_get_contents(path, &text, NULL, NULL) &&
        g_ascii_string_to_unsigned(g_strstrip(text), 10, 1, G_MAXINT, &limit, NULL))
        return (guint)limit;
    return fallback;
}
