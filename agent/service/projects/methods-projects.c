/* ListProjectFiles and EditProject. */
#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"
#include "service/filler.h"
#include "service/methods.h"
#include "service/projects/projects.h"
#include "service/projects/reasons.h"
#include "service/projects/roster-store.h"

#define NAME_MOST_CHARACTERS 100

static gboolean fail_unknown(GError **error)
{
    return fail(error, HOARDER_ERROR_NOT_FOUND,
                _("There is no such project any more. List the projects again."));
}

static const PlanProject *find_project(const Plan *plan, const char *id, GError **error)
{
    for (guint i = 0; i < plan->projects->len; i++)
        if (g_str_equal(((PlanProject *)plan->projects->pdata[i])->id, id))
            return plan->projects->pdata[i];
    fail_unknown(error);
    return NULL;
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

static gboolean on_list_project_files(HoarderAgent *bus, GDBusMethodInvocation *call,
                                      const char *id, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Plan) plan = filler_plan(agent->filler, &error);
    const PlanProject *project = plan != NULL ? find_project(plan, id, &error) : NULL;
    g_auto(GVariantBuilder) files = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    if (project != NULL) {
        add_files(&files, project, FALSE);
        add_files(&files, project, TRUE);
    }
    return reply(call, g_variant_builder_end(&files), error);
}

static gboolean set_name(Choices *choices, const char *given, GError **error)
{
    g_autofree char *name = g_strstrip(g_strdup(given));
    if (g_utf8_strlen(name, -1) > NAME_MOST_CHARACTERS)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("A project’s name may have at most %d characters."), NAME_MOST_CHARACTERS);
    for (const char *next = name; *next != '\0'; next = g_utf8_next_char(next))
        if (g_unichar_iscntrl(g_utf8_get_char(next)))
            return fail(error, HOARDER_ERROR_INVALID,
                        _("A project’s name must be one line, without control characters."));
    g_free(choices->name);
    choices->name = *name != '\0' ? g_steal_pointer(&name) : NULL;
    return TRUE;
}

static gboolean check_keys(GVariant *changes, GError **error)
{
    for (gsize i = 0; i < g_variant_n_children(changes); i++) {
        const char *key = NULL;
        g_autoptr(GVariant) value = NULL;
        g_variant_get_child(changes, i, "{&sv}", &key, &value);
        gboolean is_flag = g_str_equal(key, "pinned") || g_str_equal(key, "excluded");
        if (is_flag ? !g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN)
                    : !g_str_equal(key, "name") ||
                          !g_variant_is_of_type(value, G_VARIANT_TYPE_STRING)) {
            g_autofree char *shown = path_display(key);
            return fail(error, HOARDER_ERROR_INVALID,
                        _("“%s” is unknown or has the wrong type. A project has name (text), "
                          "pinned and excluded (true or false)."),
                        shown);
        }
    }
    return TRUE;
}

/* Pinning ends an exclusion, and the reverse. */
static gboolean apply(Choices *choices, GVariant *changes, GError **error)
{
    gboolean pins =
        g_variant_lookup(changes, "pinned", "b", &choices->is_pinned) && choices->is_pinned;
    gboolean excludes =
        g_variant_lookup(changes, "excluded", "b", &choices->is_excluded) && choices->is_excluded;
    if (pins && excludes)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("A project cannot be both pinned and excluded."));
    choices->is_pinned &= !excludes;
    choices->is_excluded &= !pins;
    const char *name = NULL;
    return !g_variant_lookup(changes, "name", "&s", &name) || set_name(choices, name, error);
}

static gboolean edit(Agent *agent, const char *id, GVariant *changes, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->projects->editing);
    ProjectRegistry *registry = agent->projects->registry;
    g_auto(Choices) before = {0};
    g_auto(Choices) after = {0};
    if (!project_registry_get_choices(registry, id, &before) ||
        !project_registry_get_choices(registry, id, &after))
        return fail_unknown(error);
    if (!check_keys(changes, error) || !apply(&after, changes, error))
        return FALSE;
    project_registry_set_choices(registry, id, &after);
    if (project_registry_save(registry, agent->hoard, error))
        return TRUE;
    project_registry_set_choices(registry, id, &before);
    return FALSE;
}

static gboolean on_edit_project(HoarderAgent *bus, GDBusMethodInvocation *call, const char *id,
                                GVariant *changes, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    if (edit(agent, id, changes, &error)) {
        hoard_notify_changed(agent->hoard);
        /* As with a pinned path, this fetches it, or evicts what exceeds the budget without it. */
        if (g_variant_lookup(changes, "pinned", "b", NULL) ||
            g_variant_lookup(changes, "excluded", "b", NULL))
            filler_fetch_pins(agent->filler, FALSE, &error);
    }
    return reply(call, NULL, error);
}

void methods_connect_projects(Agent *agent)
{
    method_connect(agent, "handle-list-project-files", G_CALLBACK(on_list_project_files));
    method_connect(agent, "handle-edit-project", G_CALLBACK(on_edit_project));
}
