#include "lab/simulate/tree.h"

#include <string.h>

struct Tree {
    Catalog catalog;
    GPtrArray *files; /* by id */
    GHashTable *by_path;
    GPtrArray *listed; /* the last listing, and those added since */
    gboolean is_sorted;
    char *root;
    guint64 bytes;
    guint64 references;
};

static void file_free(gpointer file)
{
    g_free(((TreeFile *)file)->path);
    g_free(file);
}

TreeFile *tree_find(const Tree *tree, const char *path)
{
    return g_hash_table_lookup(tree->by_path, path);
}

TreeFile *tree_file(const Tree *tree, guint id)
{
    return tree->files->pdata[id];
}

guint64 tree_bytes(const Tree *tree)
{
    return tree->bytes;
}

static const char *path_at(const Tree *tree, guint place)
{
    return ((TreeFile *)tree->listed->pdata[place])->path;
}

static int compare_paths(gconstpointer first, gconstpointer second)
{
    return strcmp((*(TreeFile *const *)first)->path, (*(TreeFile *const *)second)->path);
}

static char *common_folder(const char *first, const char *last)
{
    gsize length = 1;
    for (gsize i = 1; first[i] != '\0' && first[i] == last[i]; i++)
        if (first[i] == '/')
            length = i;
    return g_strndup(first, length);
}

static void sort(Tree *tree)
{
    if (tree->is_sorted)
        return;
    GPtrArray *listed = tree->listed;
    guint kept = 0;
    for (guint i = 0; i < listed->len; i++)
        if (path_at(tree, i) != NULL)
            listed->pdata[kept++] = listed->pdata[i];
    g_ptr_array_set_size(listed, (int)kept);
    g_ptr_array_sort(listed, compare_paths);
    g_free(tree->root);
    tree->root = kept > 0 ? common_folder(path_at(tree, 0), path_at(tree, kept - 1)) : NULL;
    tree->is_sorted = TRUE;
}

GPtrArray *tree_list(Tree *tree)
{
    sort(tree);
    for (guint i = 0; i < tree->listed->len; i++)
        ((TreeFile *)tree->listed->pdata[i])->place = i + 1;
    return tree->listed;
}

static void set_size(Tree *tree, TreeFile *file, const Access *access)
{
    guint64 size = access->size == ACCESS_SIZE_UNKNOWN ? file->size : (guint64)access->size;
    size = MAX(size, 1);
    if (size != file->size || (access->flags & ACCESS_FLAG_WRITTEN))
        file->modified_us = access->time_us;
    tree->bytes += size - file->size;
    file->size = size;
}

static void drop(Tree *tree, TreeFile *file)
{
    if (file == NULL)
        return;
    g_hash_table_remove(tree->by_path, file->path);
    g_clear_pointer(&file->path, g_free);
    tree->bytes -= file->size;
    tree->is_sorted = FALSE;
}

static void move(Tree *tree, TreeFile *file, const char *path)
{
    if (file->path != NULL)
        g_hash_table_remove(tree->by_path, file->path);
    drop(tree, tree_find(tree, path));
    g_free(file->path);
    file->path = g_strdup(path);
    g_hash_table_insert(tree->by_path, file->path, file);
    tree->is_sorted = FALSE;
}

static TreeFile *intern(Tree *tree, const char *path)
{
    TreeFile *file = tree_find(tree, path);
    if (file != NULL)
        return file;
    file = g_new0(TreeFile, 1);
    file->id = tree->files->len;
    g_ptr_array_add(tree->files, file);
    g_ptr_array_add(tree->listed, file);
    move(tree, file, path);
    return file;
}

static char *prefix_of(const char *folder)
{
    return g_strconcat(folder, g_str_has_suffix(folder, "/") ? "" : "/", NULL);
}

/* Searches without sorting, since a build makes files and removes folders by turns. */
static void apply_to_folder(Tree *tree, const Access *access)
{
    g_autofree char *prefix = prefix_of(access->path);
    gsize length = strlen(prefix);
    g_autoptr(GPtrArray) below = g_ptr_array_new();
    for (guint i = 0; i < tree->listed->len; i++)
        if (path_at(tree, i) != NULL && strncmp(path_at(tree, i), prefix, length) == 0)
            g_ptr_array_add(below, tree->listed->pdata[i]);
    for (guint i = 0; i < below->len; i++) {
        TreeFile *file = below->pdata[i];
        if (file->path == NULL)
            continue;
        if (access->op == ACCESS_DELETE) {
            drop(tree, file);
        } else {
            g_autofree char *path = g_strconcat(access->target, file->path + length - 1, NULL);
            move(tree, file, path);
        }
    }
}

static void apply_to_name(Tree *tree, const Access *access)
{
    if (access->flags & ACCESS_FLAG_FOLDER) {
        apply_to_folder(tree, access);
    } else if (access->op == ACCESS_DELETE) {
        drop(tree, tree_find(tree, access->path));
    } else {
        TreeFile *file = intern(tree, access->path);
        move(tree, file, access->target);
        set_size(tree, file, access);
    }
}

TreeFile *tree_apply(Tree *tree, const Access *access)
{
    AccessOp op = access->op;
    if (access->path == NULL || op == ACCESS_CLOSE || op == ACCESS_READDIR || op == ACCESS_FORK ||
        op == ACCESS_EXIT || (op == ACCESS_RENAME && access->target == NULL))
        return NULL;
    if (op == ACCESS_RENAME || op == ACCESS_DELETE) {
        apply_to_name(tree, access);
        return NULL;
    }
    if (access->flags & ACCESS_FLAG_FOLDER)
        return NULL;
    TreeFile *file = intern(tree, access->path);
    set_size(tree, file, access);
    if (op == ACCESS_EXISTS)
        return NULL;
    file->order = ++tree->references;
    file->references++;
    file->last_us = access->time_us;
    return file;
}

static CatalogEntry describe(const TreeFile *file)
{
    return (CatalogEntry){
        .path = file->path, .size = file->size, .modified_us = file->modified_us, .key = file->id};
}

/* The first place from `low` on whose path does not sort before `text`. */
static guint seek(const Tree *tree, guint low, const char *text)
{
    for (guint high = tree->listed->len; low < high;) {
        guint middle = low + (high - low) / 2;
        if (strcmp(path_at(tree, middle), text) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static gboolean starts_with(const Tree *tree, guint place, const char *prefix, gsize length)
{
    return place < tree->listed->len && strncmp(path_at(tree, place), prefix, length) == 0;
}

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    const Tree *tree = (Tree *)catalog;
    const TreeFile *file = tree_find(tree, path);
    if (file != NULL) {
        *entry = describe(file);
        return TRUE;
    }
    g_autofree char *prefix = prefix_of(path);
    *entry = (CatalogEntry){.path = path, .is_folder = TRUE};
    return starts_with(tree, seek(tree, 0, prefix), prefix, strlen(prefix));
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data)
{
    const Tree *tree = (Tree *)catalog;
    g_autofree char *prefix = prefix_of(folder);
    gsize length = strlen(prefix);
    for (guint i = seek(tree, 0, prefix); starts_with(tree, i, prefix, length);) {
        CatalogEntry entry = describe(tree->listed->pdata[i++]);
        const char *slash = recursive ? NULL : strchr(entry.path + length, '/');
        g_autofree char *subfolder = NULL;
        if (slash != NULL) {
            gsize end = slash - entry.path;
            subfolder = g_strndup(entry.path, end + 1);
            subfolder[end] = '/' + 1;
            i = seek(tree, i, subfolder);
            subfolder[end] = '\0';
            entry = (CatalogEntry){.path = subfolder, .is_folder = TRUE};
        }
        if (!func(&entry, user_data))
            return;
    }
}

static const char *root_of(Catalog *catalog, const char *path)
{
    const char *root = ((Tree *)catalog)->root;
    gsize length = root != NULL ? strlen(root) : 0;
    if (root == NULL || strncmp(path, root, length) != 0)
        return NULL;
    return length == 1 || path[length] == '\0' || path[length] == '/' ? root : NULL;
}

static int compare_newness(gconstpointer first, gconstpointer second)
{
    const TreeFile *a = *(TreeFile *const *)first, *b = *(TreeFile *const *)second;
    return (a->modified_us < b->modified_us) - (a->modified_us > b->modified_us);
}

static void list_newest(Catalog *catalog, guint limit, CatalogFunc func, gpointer user_data)
{
    g_autoptr(GPtrArray) files = g_ptr_array_copy(((Tree *)catalog)->listed, NULL, NULL);
    g_ptr_array_sort(files, compare_newness);
    for (guint i = 0; i < MIN(files->len, limit); i++) {
        CatalogEntry entry = describe(files->pdata[i]);
        if (!func(&entry, user_data))
            return;
    }
}

Catalog *tree_catalog(Tree *tree)
{
    sort(tree);
    return &tree->catalog;
}

Tree *tree_new(void)
{
    Tree *tree = g_new(Tree, 1);
    *tree = (Tree){
        .catalog = {.find = find, .list = list, .root_of = root_of, .list_newest = list_newest},
        .files = g_ptr_array_new_with_free_func(file_free),
        .by_path = g_hash_table_new(g_str_hash, g_str_equal),
        .listed = g_ptr_array_new(),
    };
    return tree;
}

void tree_free(Tree *tree)
{
    g_hash_table_unref(tree->by_path);
    g_ptr_array_unref(tree->listed);
    g_ptr_array_unref(tree->files);
    g_free(tree->root);
    g_free(tree);
}
