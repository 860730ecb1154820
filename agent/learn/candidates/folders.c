#include "learn/candidates/folders.h"

#include <string.h>

#include "learn/candidates/stems.h"

/* So many projects side by side make their folder a container. */
#define CONTAINER_PROJECTS 2
#define CONTAINER_REPOSITORIES 3
#define CONTAINER_SUBFOLDERS 6

/* Documents, Downloads and Music side by side make a home folder. */
#define HOME_CATCH_ALLS 3

/* A subfolder with so many used files may be a piece of work of its own. */
#define WORK_FILES 2

#define STEPS_BETWEEN_LOCATIONS 2

struct Folders {
    Catalog *catalog;
    GHashTable *by_path;
    GPtrArray *used; /* those with a used file */
    GString *scratch;
    Folder *last_noted;
    Stems *stems;
    Relations *namesakes;
};

typedef struct {
    Folder *folder;
    Stems *stems; /* NULL where they are of no interest */
} Listing;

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
    folders->by_path = g_hash_table_new_full(names_hash, g_str_equal, NULL, folder_free);
    folders->used = g_ptr_array_new();
    folders->scratch = g_string_new(NULL);
    folders->last_noted = NULL;
    folders->stems = stems_new();
    folders->namesakes = relations_new();
    return folders;
}

void folders_free(Folders *folders)
{
    g_hash_table_unref(folders->by_path);
    g_ptr_array_unref(folders->used);
    g_string_free(folders->scratch, TRUE);
    stems_free(folders->stems);
    relations_unref(folders->namesakes);
    g_free(folders);
}

static Folder *intern(Folders *folders, const char *path)
{
    Folder *folder = g_hash_table_lookup(folders->by_path, path);
    if (folder != NULL)
        return folder;
    folder = g_new0(Folder, 1);
    folder->path = g_strdup(path);
    folder->is_catch_all = names_is_catch_all(names_last(path));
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
    GString *above = folders->scratch;
    gsize length = MAX(names_last(path) - path - 1, 1);
    if (length != above->len || memcmp(path, above->str, length) != 0) {
        g_string_append_len(g_string_truncate(above, 0), path, (gssize)length);
        folders->last_noted = intern(folders, above->str);
    }
    if (!folders->last_noted->has_used_file)
        g_ptr_array_add(folders->used, folders->last_noted);
    folders->last_noted->has_used_file = TRUE;
    for (Folder *folder = folders->last_noted; folder != NULL; folder = folder->parent)
        folder->used_below++;
    return folders->last_noted;
}

static gboolean note_entry(const CatalogEntry *entry, gpointer user_data)
{
    const Listing *listing = user_data;
    Folder *folder = listing->folder;
    const char *name = names_last(entry->path);
    Marker marker = names_marker(name);
    folder->marker = MAX(folder->marker, marker);
    folder->is_local = entry->is_local;
    /* A submodule's .git is a file. */
    folder->has_repository_folder |= marker == MARKER_REPOSITORY && entry->is_folder;
    folder->catch_alls += entry->is_folder && names_is_catch_all(name);
    if (!entry->is_folder && listing->stems != NULL && !names_is_temporary(entry->path))
        stems_add(listing->stems, entry->path);
    if (entry->is_folder && !names_is_part(name))
        g_ptr_array_add(folder->subfolders, g_strdup(entry->path));
    return TRUE;
}

static Folder *listed(Folders *folders, Folder *folder)
{
    if (folder->subfolders != NULL)
        return folder;
    folder->subfolders = g_ptr_array_new_with_free_func(g_free);
    gboolean is_in_project = folder->parent != NULL && folder->parent->top != NULL;
    Listing listing = {folder, folder->has_used_file && !is_in_project ? folders->stems : NULL};
    folders->catalog->list(folders->catalog, folder->path, FALSE, note_entry, &listing);
    stems_relate(folders->stems, folders->namesakes);
    return folder;
}

static gboolean holds_projects(Folders *folders, Folder *folder)
{
    if (folder->marker == MARKER_NONE && folder->subfolders->len >= CONTAINER_SUBFOLDERS)
        return TRUE;
    guint marked = 0;
    guint repositories = 0;
    guint worked_in = 0;
    for (guint i = 0; folder->subfolders->len > 1 && i < folder->subfolders->len; i++) {
        const Folder *child = listed(folders, intern(folders, folder->subfolders->pdata[i]));
        marked += child->marker != MARKER_NONE;
        repositories += child->has_repository_folder;
        worked_in += child->marker != MARKER_NONE || child->used_below >= WORK_FILES;
    }
    if (folder->marker >= MARKER_MANIFEST)
        return repositories >= CONTAINER_REPOSITORIES;
    return (folder->marker == MARKER_NONE ? worked_in : marked) >= CONTAINER_PROJECTS;
}

/* Neither a stray package.json in Downloads nor a repository of dot files makes these projects. */
static gboolean is_common_ground(Folders *folders, Folder *folder)
{
    listed(folders, folder);
    /* People do watch a single checkout. */
    if (folder->parent == NULL && !(folder->is_local && folder->marker != MARKER_NONE))
        return TRUE;
    return (folder->is_catch_all && folder->marker != MARKER_REPOSITORY) ||
           folder->catch_alls >= HOME_CATCH_ALLS;
}

gboolean folders_is_container(Folders *folders, Folder *folder)
{
    if (!folder->knows_container)
        folder->is_container = is_common_ground(folders, folder) || holds_projects(folders, folder);
    folder->knows_container = TRUE;
    return folder->is_container;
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
    if (may_start && !folders_is_container(folders, folder))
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
            belongs_above = !is_common_ground(folders, home);
        else
            belongs_above = is_in_work && !folders_is_container(folders, parent);
    }
    folder->home = belongs_above ? parent->home : folder;
    return folder->home;
}

/* The deepest folder that holds both, or NULL if they lie in different locations. */
static Folder *folders_common(Folder *first, Folder *second)
{
    while (first != second && first != NULL && second != NULL) {
        if (first->depth >= second->depth)
            first = first->parent;
        else
            second = second->parent;
    }
    return first == second ? first : NULL;
}

gboolean folders_may_own(Folders *folders, Folder *outer, Folder *inner)
{
    return folders_common(outer, inner) == outer && !is_common_ground(folders, outer);
}

const Relations *folders_namesakes(Folders *folders)
{
    for (guint i = 0; i < folders->used->len; i++)
        folders_project_top(folders, folders->used->pdata[i]);
    return folders->namesakes;
}

int folders_distance(Folder *first, Folder *second)
{
    const Folder *common = folders_common(first, second);
    guint depths = first->depth + second->depth;
    return (int)(common != NULL ? depths - 2 * common->depth : depths + STEPS_BETWEEN_LOCATIONS);
}
