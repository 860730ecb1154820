/*
 * What git needs for status, log and commit: the repository, and every tracked file, since in a
 * view none has the inode that the index remembers and git reads them all to compare.
 *
 * git itself is never run, and the repository's config is never read: either could name a program.
 */
#include <limits.h>
#include <string.h>

#include "base/path.h"
#include "investigate/git-index.h"
#include "investigate/investigator.h"

#define SUBMODULE_DEPTH_MOST 4
#define ALTERNATES_MOST 16

/* The folder that a small file's first line names after `prefix`, or NULL. */
static char *read_pointer(Inquiry *inquiry, const char *folder, const char *name,
                          const char *prefix)
{
    g_autofree char *path = path_join(folder, name);
    g_autofree char *text = inquiry_read_text(inquiry, path, PATH_MAX);
    if (text == NULL || !g_str_has_prefix(text, prefix))
        return NULL;
    text[strcspn(text, "\n")] = '\0';
    return inquiry_resolve(inquiry, folder, text + strlen(prefix));
}

/* A submodule's or a linked work tree's .git is a file that points to it. */
static char *find_repository(Inquiry *inquiry, const char *tree)
{
    g_autofree char *folder = path_join(tree, ".git");
    if (inquiry->site->look(inquiry->site, folder) == ENTRY_FOLDER)
        return g_steal_pointer(&folder);
    return read_pointer(inquiry, tree, ".git", "gitdir: ");
}

/* A stray pointer must not ask for some whole disk. */
static void gather_folder_with(Inquiry *inquiry, const char *folder, const char *name)
{
    g_autofree char *proof = path_join(folder, name);
    if (inquiry->site->look(inquiry->site, proof) != ENTRY_ABSENT)
        inquiry_gather(inquiry, g_strdup(folder));
}

static void gather_stores(Inquiry *inquiry, const char *repository)
{
    g_autofree char *common = read_pointer(inquiry, repository, "commondir", "");
    g_autofree char *objects = path_join(common != NULL ? common : repository, "objects");
    g_autofree char *list = path_join(objects, "info/alternates");
    g_autofree char *text = inquiry_read_text(inquiry, list, PATH_MAX);
    gather_folder_with(inquiry, repository, "HEAD");
    if (common != NULL)
        gather_folder_with(inquiry, common, "HEAD");
    char *rest = text;
    for (int i = 0; rest != NULL && i < ALTERNATES_MOST; i++) {
        const char *line = strsep(&rest, "\n");
        g_autofree char *borrowed = inquiry_resolve(inquiry, objects, line);
        if (*line != '\0' && *line != '#')
            gather_folder_with(inquiry, borrowed, "pack");
    }
}

/* Appends the paths of the submodules to `submodules`. */
static void gather_tracked(Inquiry *inquiry, const char *tree, const char *repository,
                           GPtrArray *submodules)
{
    g_autofree char *name = g_strdup("index");
    /* A split index keeps most of its entries in one further file. */
    for (int part = 0; part < 2 && name != NULL; part++) {
        g_autofree char *path = path_join(repository, name);
        g_autoptr(GBytes) bytes = inquiry->site->read(inquiry->site, path, LIST_MOST_BYTES);
        g_auto(GitIndex) index = {0};
        if (bytes == NULL || !git_index_parse(bytes, &index))
            return;
        for (guint i = 0; i < index.files->len; i++)
            inquiry_gather(inquiry, path_join(tree, index.files->pdata[i]));
        for (guint i = 0; i < index.submodules->len; i++)
            g_ptr_array_add(submodules, path_join(tree, index.submodules->pdata[i]));
        g_free(name);
        name = g_steal_pointer(&index.shared);
    }
}

static void gather_submodules(Inquiry *inquiry, const GPtrArray *trees, int depth)
{
    for (guint i = 0; i < trees->len && depth < SUBMODULE_DEPTH_MOST; i++) {
        g_autofree char *repository = find_repository(inquiry, trees->pdata[i]);
        if (repository == NULL)
            continue;
        g_autoptr(GPtrArray) inner = g_ptr_array_new_with_free_func(g_free);
        inquiry_gather_file(inquiry, trees->pdata[i], ".git");
        gather_stores(inquiry, repository);
        gather_tracked(inquiry, trees->pdata[i], repository, inner);
        gather_submodules(inquiry, inner, depth + 1);
    }
}

void investigate_git(Inquiry *inquiry)
{
    const char *tree = inquiry->folder;
    g_autofree char *repository = find_repository(inquiry, tree);
    if (repository == NULL)
        return;
    g_autoptr(GPtrArray) submodules = g_ptr_array_new_with_free_func(g_free);
    /* Any git command opens one of these two, and so uses the work tree. */
    inquiry_gather_file(inquiry, tree, ".git");
    inquiry_gather_file(inquiry, tree, ".git/HEAD");
    gather_tracked(inquiry, tree, repository, submodules);
    inquiry_relate(inquiry, RELATION_TREE, WEIGHT_FORCED, tree);

    gather_stores(inquiry, repository);
    gather_submodules(inquiry, submodules, 0);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, tree);
}
