#include "learn/folders.h"

#include <string.h>

/* So many projects side by side make their folder a shelf. */
#define SHELF_PROJECTS 2
#define SHELF_REPOSITORIES 3

struct Folders {
    Catalog *catalog;
    GHashTable *by_path;
};

static void folder_free(gpointer data)
{
    Folder *folder = data;
    g_clear_pointer(&folder->subfolders, g_ptr_array_unref);
    g_free(folder->path);
    g_free(folder);
}

Folders *folders_new(Catalog *catalog)
{
    Folders *folders = g_new(Folders, 1);
    folders->catalog = catalog;
    folders->by_path = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, folder_free);
    return folders;
}

void folders_free(Folders *folders)
{
    g_hash_table_unref(folders->by_path);
    g_free(folders);
}

static Folder *intern(Folders *folders, const char *path)
{
    Folder *folder = g_hash_table_lookup(folders->by_path, path);
    if (folder != NULL)
        return folder;
    folder = g_new0(Folder, 1);
    folder->path = g_strdup(path);
    g_hash_table_insert(folders->by_path, folder->path, folder);

    const char *root = folders->catalog->root_of(folders->catalog, path);
    g_autofree char *above = g_path_get_dirname(path);
    if (root != NULL && strcmp(root, path) != 0 && strcmp(above, path) != 0) {
        folder->parent = intern(folders, above);
        folder->depth = folder->parent->depth + 1;
    }
    return folder;
}

Folder *folders_note_file(Folders *folders, const char *path)
{
    g_autofree char *above = g_path_get_dirname(path);
    Folder *folder = intern(folders, above);
    folder->has_used_file = TRUE;
    return folder;
}

static gboolean note_entry(const CatalogEntry *entry, gpointer user_data)
{
    Folder *folder = user_data;
    const char *name = names_last(entry->path);
    Marker marker = names_marker(name);
    folder->marker = MAX(folder->marker, marker);
    folder->is_local = entry->is_local;
    /* A submodule's .git is a file. */
    folder->has_repository_folder |= marker == MARKER_REPOSITORY && entry->is_folder;
    if (entry->is_folder && !names_is_part(name))
        g_ptr_array_add(folder->subfolders, g_strdup(entry->path));
    return TRUE;
}

static Folder *listed(Folders *folders, Folder *folder)
{
    if (folder->subfolders == NULL) {
        folder->subfolders = g_ptr_array_new_with_free_func(g_free);
        folders->catalog->list(folders->catalog, folder->path, FALSE, note_entry, folder);
    }
    return folder;
}

gboolean folders_is_shelf(Folders *folders, Folder *folder)
{
    listed(folders, folder);
    /* People do watch a single checkout. */
    if (folder->parent == NULL && !(folder->is_local && folder->marker != MARKER_NONE))
        return TRUE;
    guint marked = 0;
    guint repositories = 0;
    for (guint i = 0; i < folder->subfolders->len; i++) {
        const Folder *child = listed(folders, intern(folders, folder->subfolders->pdata[i]));
        marked += child->marker != MARKER_NONE;
        repositories += child->has_repository_folder;
    }
    if (folder->marker >= MARKER_MANIFEST)
        return repositories >= SHELF_REPOSITORIES;
    return marked >= SHELF_PROJECTS;
}

Folder *folders_project_top(Folders *folders, Folder *folder)
{
    if (folder->knows_top)
        return folder->top;
    folder->knows_top = TRUE;
    if (folder->parent != NULL)
        folder->top = folders_project_top(folders, folder->parent);
    /* Inside a project, only a repository of its own starts another. */
    listed(folders, folder);
    gboolean may_start =
        folder->top == NULL ? folder->marker != MARKER_NONE : folder->has_repository_folder;
    if (may_start && !folders_is_shelf(folders, folder))
        folder->top = folder;
    return folder->top;
}

Folder *folders_home(Folders *folders, Folder *folder)
{
    if (folder->home != NULL)
        return folder->home;
    Folder *parent = folder->parent;
    gboolean belongs_above = FALSE;
    if (parent != NULL) {
        Folder *home = folders_home(folders, parent);
        gboolean is_in_work = parent->has_used_file || home != parent;
        if (names_is_part(names_last(folder->path)))
            belongs_above = home->parent != NULL || listed(folders, home)->marker != MARKER_NONE;
        else
            belongs_above = is_in_work && !folders_is_shelf(folders, parent);
    }
    folder->home = belongs_above ? parent->home : folder;
    return folder->home;
}

Folder *folders_common(Folder *first, Folder *second)
{
    while (first != second && first != NULL && second != NULL) {
        if (first->depth >= second->depth)
            first = first->parent;
        else
            second = second->parent;
    }
    return first == second ? first : NULL;
}
