#include "config.h"

#include "service/features/projects/projects.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "hoard/index/stored-projects.h"
#include "service/core/errors.h"
#include "service/features/projects/choices-edit.h"

struct Projects {
    Hoard *hoard;
    ProjectRegistry *registry;
    GMutex edit_lock;
};

static ProjectRegistry *load(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(ProjectRegistry) registry = stored_projects_load(hoard);
    return commit_or_log(&transaction, "loading the projects") ? g_steal_pointer(&registry)
                                                               : project_registry_new();
}

static gboolean save(Projects *projects, gboolean is_durable, GError **error)
{
    /* Taken under the hoard's lock, so that an older state never overwrites a newer one. */
    g_auto(Transaction) transaction = transaction_begin(projects->hoard);
    g_autoptr(GPtrArray) changes = project_registry_take_changes(projects->registry);
    for (guint i = 0; i < changes->len; i++)
        stored_projects_put(projects->hoard, changes->pdata[i]);
    gboolean is_saved = is_durable ? transaction_commit_durably(&transaction, error)
                                   : commit_update(&transaction, error);
    if (!is_saved)
        project_registry_return_changes(projects->registry, changes);
    return is_saved;
}

static void save_or_log(Projects *projects)
{
    g_autoptr(GError) error = NULL;
    if (!save(projects, FALSE, &error))
        log_error("storing the projects", error);
}

static void note_access(const Access *access, gpointer projects)
{
    if ((access->flags & ACCESS_FLAG_FOLDER) && access->op == ACCESS_RENAME &&
        access->path != NULL && access->target != NULL)
        project_registry_move_folder(((Projects *)projects)->registry, access->path,
                                     access->target);
}

static void before_plan(PlanRequest *request, gpointer projects)
{
    request->registry = ((Projects *)projects)->registry;
}

static void after_plan(PlanRequest *request, gpointer projects)
{
    save_or_log(projects);
}

static gboolean has_pins(gpointer projects)
{
    return project_registry_has_pin(((Projects *)projects)->registry);
}

Projects *projects_new(Core *core, Planning *planning)
{
    static const CoreListener core_listener = {.note_access = note_access};
    static const PlanListener plan_listener = {before_plan, after_plan, has_pins};
    Projects *projects = g_new(Projects, 1);
    *projects = (Projects){core->hoard, load(core->hoard)};
    g_mutex_init(&projects->edit_lock);
    core_listen(core, &core_listener, projects);
    planning_listen(planning, &plan_listener, projects);
    return projects;
}

void projects_stop(Projects *projects)
{
    save_or_log(projects);
}

void projects_free(Projects *projects)
{
    project_registry_free(projects->registry);
    g_mutex_clear(&projects->edit_lock);
    g_free(projects);
}

gboolean fail_unknown_project(GError **error)
{
    return fail(error, HOARDER_ERROR_NOT_FOUND,
                _("There is no such project any more. List the projects again."));
}

gboolean projects_edit(Projects *projects, const char *id, GVariant *changes, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&projects->edit_lock);
    ProjectRegistry *registry = projects->registry;
    g_auto(Choices) before = {0};
    g_auto(Choices) after = {0};
    if (!project_registry_get_choices(registry, id, &before) ||
        !project_registry_get_choices(registry, id, &after))
        return fail_unknown_project(error);
    if (!choices_edit(&after, changes, error))
        return FALSE;
    project_registry_set_choices(registry, id, &after);
    if (!save(projects, TRUE, error)) {
        project_registry_set_choices(registry, id, &before);
        return FALSE;
    }
    log_event("project", NULL, NULL, "edited a project: pinned %d, excluded %d", after.is_pinned,
              after.is_excluded);
    hoard_notify_changed(projects->hoard);
    return TRUE;
}

gboolean projects_forget(Projects *projects, const char *folder, GError **error)
{
    project_registry_forget(projects->registry, folder);
    return save(projects, FALSE, error);
}
