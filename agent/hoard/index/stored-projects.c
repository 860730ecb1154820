#include "hoard/index/stored-projects.h"

#include <string.h>

static GStrv split_paths(const char *bytes, gsize length)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (const char *end; length > 0 && (end = memchr(bytes, '\0', length)) != NULL;) {
        g_strv_builder_add(paths, bytes);
        length -= end + 1 - bytes;
        bytes = end + 1;
    }
    return g_strv_builder_end(paths);
}

static GBytes *join_paths(GStrv paths)
{
    GString *bytes = g_string_new(NULL);
    for (; *paths != NULL; paths++)
        g_string_append_len(bytes, *paths, (gssize)strlen(*paths) + 1);
    return g_string_free_to_bytes(bytes);
}

ProjectRegistry *stored_projects_load(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    ProjectRegistry *registry = project_registry_new();
    g_autoptr(DbRows) rows = db_query(hoard->db, "projects", "");
    while (db_next(rows)) {
        gsize length = 0;
        const char *landmarks = db_blob(rows, 2, &length);
        ProjectEntry *entry = g_new(ProjectEntry, 1);
        *entry = (ProjectEntry){
            .id = g_strdup(db_string(rows, 0)),
            .top = g_strdup(db_string(rows, 1)),
            .landmarks = split_paths(landmarks, length),
            .seen_us = db_int(rows, 3),
            .choices = {g_strdup(db_string(rows, 4)), db_int(rows, 5) != 0, db_int(rows, 6) != 0},
        };
        project_registry_restore(registry, entry);
    }
    return registry;
}

void stored_projects_put(Hoard *hoard, const ProjectEntry *entry)
{
    hoard_assert_locked(hoard);
    if (entry->landmarks == NULL) {
        db_run(hoard->db, "drop-project", "t", entry->id);
        return;
    }
    g_autoptr(GBytes) landmarks = join_paths(entry->landmarks);
    db_run(hoard->db, "put-project", "tsbitdd", entry->id, entry->top, landmarks, entry->seen_us,
           entry->choices.name, entry->choices.is_pinned, entry->choices.is_excluded);
}
