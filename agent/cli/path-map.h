/* Moves paths from where another machine had them to where they are here. Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    GStrv rules;     /* FROM=TO, as given; may be NULL */
    GPtrArray *ends; /* each FROM and its TO in turn */
} PathMap;

gboolean path_map_parse(PathMap *map, GError **error);
void path_map_clear(PathMap *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PathMap, path_map_clear)

/* By the first rule that fits, or else a copy. NULL for NULL. */
char *path_map_apply(const PathMap *map, const char *path);
