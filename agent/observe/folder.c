#include "observe/folder.h"

#include <string.h>

static guint hash_place(gconstpointer data)
{
    const Folder *folder = data;
    return g_str_hash(folder->name) * 31 + g_direct_hash(folder->parent);
}

static gboolean is_same_place(gconstpointer first, gconstpointer second)
{
    const Folder *one = first;
    const Folder *other = second;
    return one->parent == other->parent && g_str_equal(one->name, other->name);
}

static Folder *folder_new(const char *name)
{
    Folder *folder = g_new(Folder, 1);
    *folder = (Folder){.name = g_strdup(name), .references = 1};
    return folder;
}

Folder *folder_ref(Folder *folder)
{
    folder->references++;
    return folder;
}

void folder_unref(Folder *folder)
{
    if (--folder->references > 0)
        return;
    g_free(folder->name);
    g_free(folder);
}

void folder_tree_init(FolderTree *tree)
{
    tree->top = folder_new("");
    tree->by_name = g_hash_table_new(hash_place, is_same_place);
}

void folder_tree_clear(FolderTree *tree)
{
    g_autoptr(GPtrArray) all = folder_collect(tree->top);
    g_hash_table_unref(tree->by_name);
    for (guint i = 0; i < all->len; i++)
        folder_unref(all->pdata[i]);
}

static void attach(FolderTree *tree, Folder *folder, Folder *parent)
{
    folder->parent = parent;
    folder->next = parent->first_child;
    if (folder->next != NULL)
        folder->next->previous = folder;
    parent->first_child = folder;
    g_hash_table_add(tree->by_name, folder);
}

static void detach(FolderTree *tree, Folder *folder)
{
    g_hash_table_remove(tree->by_name, folder);
    if (folder->previous != NULL)
        folder->previous->next = folder->next;
    else
        folder->parent->first_child = folder->next;
    if (folder->next != NULL)
        folder->next->previous = folder->previous;
    folder->parent = folder->next = folder->previous = NULL;
}

Folder *folder_find(const FolderTree *tree, Folder *parent, const char *name)
{
    return g_hash_table_lookup(tree->by_name, &(Folder){.parent = parent, .name = (char *)name});
}

Folder *folder_ensure(FolderTree *tree, Folder *parent, const char *name)
{
    Folder *folder = folder_find(tree, parent, name);
    if (folder == NULL) {
        folder = folder_new(name);
        attach(tree, folder, parent);
    }
    return folder;
}

Folder *folder_ensure_path(FolderTree *tree, const char *path)
{
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    Folder *folder = tree->top;
    for (char **name = names; *name != NULL; name++) {
        if (**name != '\0')
            folder = folder_ensure(tree, folder, *name);
    }
    return folder;
}

void folder_remove(FolderTree *tree, Folder *folder)
{
    detach(tree, folder);
    folder_unref(folder);
}

void folder_move(FolderTree *tree, Folder *folder, Folder *parent, const char *name)
{
    detach(tree, folder);
    g_free(folder->name);
    folder->name = g_strdup(name);
    attach(tree, folder, parent);
}

gboolean folder_is_within(const Folder *inner, const Folder *outer)
{
    while (inner != NULL && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

GPtrArray *folder_collect(Folder *folder)
{
    GPtrArray *all = g_ptr_array_new();
    g_ptr_array_add(all, folder);
    for (guint i = 0; i < all->len; i++) {
        const Folder *parent = all->pdata[i];
        for (Folder *child = parent->first_child; child != NULL; child = child->next)
            g_ptr_array_add(all, child);
    }
    return all;
}

void folder_write_path(const Folder *folder, const char *name, GString *path)
{
    gsize length = 0;
    for (const Folder *step = folder; step->parent != NULL; step = step->parent)
        length += 1 + strlen(step->name);
    g_string_set_size(path, length);
    for (const Folder *step = folder; step->parent != NULL; step = step->parent) {
        gsize name_length = strlen(step->name);
        length -= name_length;
        memcpy(path->str + length, step->name, name_length);
        path->str[--length] = '/';
    }
    if (name != NULL || path->len == 0)
        g_string_append_c(path, '/');
    if (name != NULL)
        g_string_append(path, name);
}

char *folder_dup_path(const Folder *folder)
{
    GString *path = g_string_new(NULL);
    folder_write_path(folder, NULL, path);
    return g_string_free(path, FALSE);
}
