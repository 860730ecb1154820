#include "service/query/project-list.h"

#include <string.h>

#include "base/path.h"
#include "service/bus/dict.h"
#include "service/query/reasons.h"

gboolean project_is_hoarded(const PlanProject *project)
{
    for (guint i = 0; i < project->files->len; i++) {
        if (!((const PlanFile *)project->files->pdata[i])->is_hoarded)
            return FALSE;
    }
    return TRUE;
}

void project_put(GVariantDict *dict, const PlanProject *project)
{
    guint64 hoarded_bytes = 0;
    for (guint i = 0; i < project->files->len; i++) {
        const PlanFile *file = project->files->pdata[i];
        hoarded_bytes += file->is_hoarded ? file->size : 0;
    }
    put_text(dict, "id", project->id);
    put_text(dict, "name", project->name);
    put_count(dict, "bytes", project->bytes);
    put_count(dict, "hoarded_bytes", hoarded_bytes);
    put_flag(dict, "hoarded", project_is_hoarded(project));
    put_count(dict, "file_count", project->files->len);
    put_time(dict, "last_used", project->last_used_us / G_TIME_SPAN_SECOND);
    put_flag(dict, "pinned", project->is_pinned);
    put_flag(dict, "excluded", project->is_excluded);
    put_flag(dict, "active", project->is_active);
    if (project->folder != NULL)
        put_path(dict, "folder", project->folder);
}

static GVariant *describe_paths(const PlanProject *project)
{
    g_autofree const char **paths = g_new(const char *, project->files->len + 1);
    for (guint i = 0; i < project->files->len; i++)
        paths[i] = ((PlanFile *)project->files->pdata[i])->path;
    return g_variant_new_bytestring_array(paths, project->files->len);
}

GVariant *project_list_describe(const Plan *plan, gboolean with_files)
{
    g_auto(GVariantBuilder) projects = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < plan->projects->len; i++) {
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        project_put(&dict, plan->projects->pdata[i]);
        if (with_files)
            g_variant_dict_insert_value(&dict, "files", describe_paths(plan->projects->pdata[i]));
        g_variant_builder_add_value(&projects, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&projects);
}

static GVariant *describe_file(const PlanFile *file, const PlanProject *project)
{
    g_autofree char *why = reason_for(file, project);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_path(&dict, "path", file->path);
    put_count(&dict, "bytes", file->size);
    put_flag(&dict, "hoarded", file->is_hoarded);
    put_time(&dict, "last_used", file->last_used_us / G_TIME_SPAN_SECOND);
    put_text(&dict, "why", why);
    return g_variant_dict_end(&dict);
}

static gboolean is_hidden(const PlanFile *file, const PlanProject *project)
{
    const char *below = project->folder != NULL ? path_below(file->path, project->folder) : NULL;
    const char *path = below != NULL ? below : file->path;
    return path[0] == '.' || strstr(path, "/.") != NULL;
}

static void add_files(GVariantBuilder *files, const PlanProject *project, gboolean hidden)
{
    for (guint i = 0; i < project->files->len; i++)
        if (is_hidden(project->files->pdata[i], project) == hidden)
            g_variant_builder_add_value(files, describe_file(project->files->pdata[i], project));
}

GVariant *project_describe_files(const PlanProject *project)
{
    g_auto(GVariantBuilder) files = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    add_files(&files, project, FALSE);
    add_files(&files, project, TRUE);
    return g_variant_builder_end(&files);
}
