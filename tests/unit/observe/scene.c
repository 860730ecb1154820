#include "scene.h"

#include <grp.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/path.h"

#define PATIENCE_US (30 * G_TIME_SPAN_SECOND)

static const char *const op_names[] = {
    [ACCESS_OPEN] = "open",     [ACCESS_CLOSE] = "close",   [ACCESS_USE] = "use",
    [ACCESS_CREATE] = "create", [ACCESS_EXEC] = "exec",     [ACCESS_READDIR] = "list",
    [ACCESS_RENAME] = "rename", [ACCESS_DELETE] = "delete",
};

static char *describe(const Scene *scene, const Access *access)
{
    AccessOp op = access->op == ACCESS_CLOSE && !scene->keeps_opens ? ACCESS_USE : access->op;
    GString *line = g_string_new(op_names[op]);
    g_string_append_printf(line, " %s", path_below(access->path, scene->folder));
    if (access->target != NULL)
        g_string_append_printf(line, " %s", path_below(access->target, scene->folder));
    if (access->size != ACCESS_SIZE_UNKNOWN)
        g_string_append_printf(line, " %" G_GINT64_FORMAT, access->size);
    if (access->flags & ACCESS_FLAG_FOLDER)
        g_string_append(line, " folder");
    if (access->flags & ACCESS_FLAG_WRITTEN)
        g_string_append(line, " written");
    return g_string_free(line, FALSE);
}

static void record(const Access *access, gpointer data)
{
    Scene *scene = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scene->lock);
    if (access->op != ACCESS_OPEN || scene->keeps_opens)
        g_ptr_array_add(scene->log, describe(scene, access));
    scene->last_pid = access->pid;
    g_free(scene->last_program);
    scene->last_program = g_strdup(access->program);

    while (scene->holds_sink && access->op != ACCESS_OPEN) {
        scene->is_sink_held = TRUE;
        g_cond_broadcast(&scene->changed);
        g_cond_wait(&scene->changed, &scene->lock);
    }
    scene->is_sink_held = FALSE;
}

void scene_restart(Scene *scene, const ObserverOptions *options)
{
    g_clear_pointer(&scene->observer, observer_free);
    scene->observer = observer_new_full(record, scene, options);
}

static void set_up(Scene *scene, gconstpointer mode)
{
    g_autofree char *folder = g_dir_make_tmp("hoarder-observer-XXXXXX", NULL);
    scene->mode = mode;
    scene->folder = realpath(folder, NULL);
    scene->log = g_ptr_array_new_with_free_func(g_free);
    g_assert_no_errno(chdir(folder));
    g_setenv("HOARDER_OBSERVER", mode, TRUE);
    scene_restart(scene, &(ObserverOptions){0});
}

static void tear_down(Scene *scene, gconstpointer mode)
{
    g_clear_pointer(&scene->observer, observer_free);
    scene_run("chmod -R u+rwx . && rm -r \"$PWD\"");
    g_assert_no_errno(chdir("/"));
    g_ptr_array_unref(scene->log);
    g_free(scene->last_program);
    free(scene->folder);
}

void scene_init(int *argc, char ***argv)
{
    if (g_strv_contains((const char *const *)*argv, "--unprivileged") && geteuid() == 0) {
        g_assert_no_errno(setgroups(0, NULL));
        g_assert_no_errno(setgid(ORDINARY_UID));
        g_assert_no_errno(setuid(ORDINARY_UID));
        g_assert_no_errno(prctl(PR_SET_DUMPABLE, 1));
    }
    /* Inside each test's own folder, and behind a symlink, as on some machines. */
    g_setenv("XDG_DATA_HOME", "/proc/self/cwd/share", TRUE);
    g_test_init(argc, argv, NULL);
}

void scene_add_test(const char *name, SceneTest test)
{
    static const char *const modes[] = {"fanotify", "inotify"};
    for (gsize i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_autofree char *path = g_strdup_printf("/observer/%s/%s", modes[i], name);
        g_test_add(path, Scene, modes[i], set_up, test, tear_down);
    }
}

void scene_skip(const char *feature)
{
    if (g_getenv("CI") != NULL)
        g_test_fail_printf("CI needs %s", feature);
    else
        g_test_skip_printf("needs %s", feature);
}

char *scene_path(const Scene *scene, const char *name)
{
    return path_join(scene->folder, name);
}

void scene_run(const char *command)
{
    const char *argv[] = {"/bin/sh", "-ec", command, NULL};
    g_autoptr(GError) error = NULL;
    int status = 0;
    if (g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, NULL,
                     &status, &error))
        g_spawn_check_wait_status(status, &error);
    if (error != NULL)
        g_error("%s: %s", command, error->message);
}

void scene_watch(Scene *scene, const char *name)
{
    g_autofree char *root = scene_path(scene, name);
    observer_add(scene->observer, root);
    observer_wait_marked(scene->observer, root);
}

void scene_settle(Scene *scene)
{
    observer_wait_marked(scene->observer, scene->folder);
    g_free(scene_take_log(scene));
}

void scene_await_marks(Scene *scene, guint64 count)
{
    gint64 deadline_us = g_get_monotonic_time() + PATIENCE_US;
    while (observer_get_status(scene->observer).directories != count &&
           g_get_monotonic_time() < deadline_us)
        g_usleep(10 * G_TIME_SPAN_MILLISECOND);
    g_assert_cmpuint(observer_get_status(scene->observer).directories, ==, count);
}

void scene_hold(Scene *scene, const char *file)
{
    scene_settle(scene);
    g_autofree char *command = g_strconcat(": <", file, NULL);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scene->lock);
    scene->holds_sink = TRUE;
    scene_run(command);
    while (!scene->is_sink_held)
        g_cond_wait(&scene->changed, &scene->lock);
    g_ptr_array_set_size(scene->log, 0);
}

void scene_release(Scene *scene)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scene->lock);
    scene->holds_sink = FALSE;
    g_cond_broadcast(&scene->changed);
}

char *scene_take_log(Scene *scene)
{
    observer_flush(scene->observer);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scene->lock);
    g_ptr_array_add(scene->log, NULL);
    char *text = g_strjoinv("; ", (char **)scene->log->pdata);
    g_ptr_array_set_size(scene->log, 0);
    return text;
}
