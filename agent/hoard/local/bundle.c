#include "hoard/local/bundle.h"

#include <fcntl.h>
#include <string.h>

#include "base/fd.h"
#include "hoard/local/files.h"
#include "hoard/local/open-files.h"

#define DATABASE_MAGIC "SQLite format 3"
#define REPLACED_INDEX "index (replaced "

const char *const bundle_database_suffixes[] = {"", "-wal", "-journal", "-shm", NULL};

Slot bundle_database_slot(const Slot *slot)
{
    Slot database = *slot;
    for (const char *const *suffix = bundle_database_suffixes + 1; *suffix != NULL; suffix++) {
        if (g_str_has_suffix(slot->name, *suffix))
            database.name[strlen(slot->name) - strlen(*suffix)] = '\0';
    }
    return database;
}

Slot bundle_database_member(const Slot *database, const char *suffix)
{
    Slot member = *database;
    if (g_strlcat(member.name, suffix, sizeof member.name) >= sizeof member.name)
        member.parent = 0;
    return member;
}

gboolean bundle_is_database(Location *location, const Slot *slot)
{
    static const char *const extensions[] = {".db", ".db3", ".sqlite", ".sqlite3", NULL};
    Node node;
    if (!node_load_at(location->hoard, slot->parent, slot->name, &node) || node.copy == COPY_NONE) {
        const char *extension = strrchr(slot->name, '.');
        return extension != NULL && g_strv_contains(extensions, extension);
    }
    g_autofree char *path = local_content_path(location, &node);
    auto_fd file = open(path, O_RDONLY | O_CLOEXEC);
    char start[sizeof DATABASE_MAGIC];
    return file >= 0 && fd_read_at(file, start, sizeof start, 0) == sizeof start &&
           memcmp(start, DATABASE_MAGIC, sizeof start) == 0;
}

gboolean bundle_is_repository(const Node *node)
{
    return S_ISDIR(node->facts.mode) && (g_str_has_suffix(node->place.name, ".git") ||
                                         g_str_has_suffix(node->origin.name, ".git"));
}

gboolean bundle_is_index_name(const char *name)
{
    return g_str_equal(name, "index") || g_str_has_prefix(name, REPLACED_INDEX);
}

Slot bundle_name_replaced_index(gint64 repository)
{
    g_autofree char *name = g_strdup_printf(REPLACED_INDEX "%08x)", g_random_int());
    return slot_make(repository, name);
}

gboolean bundle_find_repository(Hoard *hoard, gint64 folder, Node *repository)
{
    gboolean is_found = FALSE;
    gboolean is_on_source_only = FALSE;
    for (Node node; folder > 0 && node_load(hoard, folder, &node);) {
        if (bundle_is_repository(&node)) {
            *repository = node;
            is_found = TRUE;
        }
        /* Never back to the view's names, since a mixture of the two may run in a circle. */
        is_on_source_only |= node_is_deleted(&node);
        folder = is_on_source_only ? node.origin.parent : node.place.parent;
    }
    return is_found;
}

void bundle_note_change(Hoard *hoard, gint64 folder)
{
    Node repository;
    if (bundle_find_repository(hoard, folder, &repository) &&
        !(repository.flags & NODE_CHANGED_WITHIN)) {
        repository.flags |= NODE_CHANGED_WITHIN;
        node_save(hoard, &repository);
    }
}

static gboolean is_in_use(Hoard *hoard, const Slot *slot)
{
    Node node;
    return (node_load_at(hoard, slot->parent, slot->name, &node) ||
            node_load_from(hoard, slot, &node)) &&
           (node.change != 0 || open_files_are_writing(hoard, node.id));
}

gboolean bundle_is_frozen_at(Hoard *hoard, const Slot *slot)
{
    Node repository;
    if (bundle_find_repository(hoard, slot->parent, &repository))
        return (repository.flags & NODE_CHANGED_WITHIN) != 0;
    Slot database = bundle_database_slot(slot);
    for (const char *const *suffix = bundle_database_suffixes; *suffix != NULL; suffix++) {
        Slot member = bundle_database_member(&database, *suffix);
        if (!slot_equal(&member, slot) && is_in_use(hoard, &member))
            return TRUE;
    }
    return FALSE;
}

gboolean bundle_is_hoarded_at(Hoard *hoard, const Slot *slot)
{
    Node node;
    Slot main = bundle_find_repository(hoard, slot->parent, &node) ? slot_make(node.id, "HEAD")
                                                                   : bundle_database_slot(slot);
    return !slot_equal(&main, slot) && node_load_at(hoard, main.parent, main.name, &node) &&
           node.copy != COPY_NONE;
}
