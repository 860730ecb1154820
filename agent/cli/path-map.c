#include "config.h"

#include "cli/path-map.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/invocation.h"

gboolean path_map_parse(PathMap *map, GError **error)
{
    map->ends = g_ptr_array_new_with_free_func(g_free);
    for (char **rule = map->rules; rule != NULL && *rule != NULL; rule++) {
        g_auto(GStrv) ends = g_strsplit(*rule, "=", 2);
        if (g_strv_length(ends) != 2 || *ends[0] != '/')
            return fail_usage(error, _("Write --map as FROM=TO, such as /coda/work=/mnt/nas."));
        for (char **end = ends; *end != NULL; end++) {
            char *path = argument_to_path(*end, error);
            if (path == NULL)
                return FALSE;
            g_ptr_array_add(map->ends, path);
        }
    }
    return TRUE;
}

void path_map_clear(PathMap *map)
{
    g_strfreev(map->rules);
    g_clear_pointer(&map->ends, g_ptr_array_unref);
}

char *path_map_apply(const PathMap *map, const char *path)
{
    for (guint i = 0; path != NULL && i < map->ends->len; i += 2) {
        const char *below = path_below(path, map->ends->pdata[i]);
        if (below != NULL)
            return path_join(map->ends->pdata[i + 1], below);
    }
    return g_strdup(path);
}
