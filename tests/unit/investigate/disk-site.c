#include "disk-site.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/path.h"
#include "investigate/investigator.h"

static const char *root_of(Site *site, const char *path)
{
    const char *root = ((DiskSite *)site)->root;
    return path_below(path, root) != NULL ? root : NULL;
}

static EntryKind look(Site *site, const char *path)
{
    GStatBuf status;
    if (root_of(site, path) == NULL || g_lstat(path, &status) != 0 || S_ISLNK(status.st_mode))
        return ENTRY_ABSENT;
    return S_ISDIR(status.st_mode) ? ENTRY_FOLDER : ENTRY_FILE;
}

static GBytes *read_file(Site *site, const char *path, gsize most_bytes)
{
    g_autofree char *data = NULL;
    gsize length = 0;
    if (look(site, path) != ENTRY_FILE || !g_file_get_contents(path, &data, &length, NULL))
        return NULL;
    return length <= most_bytes ? g_bytes_new(data, length) : NULL;
}

DiskSite *disk_site_new(void)
{
    DiskSite *site = g_new0(DiskSite, 1);
    site->site = (Site){.look = look, .read = read_file, .root_of = root_of};
    g_autofree char *made = g_dir_make_tmp("hoarder-XXXXXX", NULL);
    site->root = realpath(made, NULL);
    g_assert_nonnull(site->root);
    return site;
}

void disk_site_free(DiskSite *site)
{
    disk_site_run(site, "rm -rf \"$PWD\"");
    free(site->root);
    g_free(site->spelled);
    g_free(site);
}

void disk_site_write(DiskSite *site, const char *name, const char *content, gssize length)
{
    g_autofree char *path = path_join(site->root, name);
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_no_errno(g_mkdir_with_parents(folder, S_IRWXU));
    g_assert_true(
        g_file_set_contents_full(path, content, length, G_FILE_SET_CONTENTS_NONE, S_IRWXU, NULL));
}

void disk_site_touch(DiskSite *site, const char *names)
{
    g_auto(GStrv) split = g_strsplit(names, "|", -1);
    for (char **name = split; *name != NULL; name++)
        disk_site_write(site, *name, "", 0);
}

void disk_site_run(DiskSite *site, const char *script)
{
    const char *command[] = {"/bin/sh", "-ec", script, NULL};
    const char *environment[] = {"PATH=/usr/bin:/bin",     "GIT_CONFIG_NOSYSTEM=1",
                                 "GIT_AUTHOR_NAME=Test",   "GIT_COMMITTER_NAME=Test",
                                 "EMAIL=test@example.com", NULL};
    g_autofree char *complaints = NULL;
    int status = -1;
    g_spawn_sync(site->root, (char **)command, (char **)environment, G_SPAWN_STDOUT_TO_DEV_NULL,
                 NULL, NULL, NULL, &complaints, &status, NULL);
    if (status != 0)
        g_error("%s failed: %s", script, complaints);
}

static int compare_strings(const void *first, const void *second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

static void spell_relation(const DiskSite *site, const Relation *relation, GString *text)
{
    g_autofree const char **names = g_new0(const char *, relation->count + 1);
    for (guint i = 0; i < relation->count; i++) {
        const char *below = path_below(relation->mentions[i]->path, site->root);
        names[i] = below != NULL ? below : relation->mentions[i]->path;
    }
    guint first = relation->kind != RELATION_GROUP;
    qsort(names + first, relation->count - first, sizeof *names, compare_strings);
    g_autofree char *others = g_strjoinv("|", (char **)names + first);
    g_string_append_printf(text, "%s%d %s%s%s", text->len > 0 ? "\n" : "", relation->weight,
                           first ? names[0] : "", first ? " > " : "", others);
}

const char *disk_site_spell(DiskSite *site, GVariant *finding)
{
    g_autoptr(Relations) relations = relations_new();
    finding_add_to(finding, relations);
    g_variant_unref(finding);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < relations_list(relations)->len; i++)
        spell_relation(site, relations_list(relations)->pdata[i], text);
    g_free(site->spelled);
    return site->spelled = g_string_free(text, FALSE);
}

const char *disk_site_investigate(DiskSite *site, const char *name)
{
    g_autofree char *path = path_join(site->root, name);
    Inquiry inquiry;
    inquiry_init(&inquiry, &site->site, path);
    investigator_for(path)(&inquiry);
    return disk_site_spell(site, inquiry_finish(&inquiry));
}
