/* An observer on a scratch folder, which is the working directory, and a log of what it reports. */
#pragma once

#include "observe/observer.h"

#define ORDINARY_UID 65534

typedef struct {
    const char *mode;
    char *folder;
    Observer *observer;

    GMutex lock;
    GCond changed;
    GPtrArray *log;       /* lines such as "use a/b written"; paths are relative to `folder` */
    gboolean keeps_opens; /* otherwise an open and its close are logged as one use */
    int last_pid;
    char *last_program;
    gboolean holds_sink;
    gboolean is_sink_held;
} Scene;

typedef void (*SceneTest)(Scene *scene, gconstpointer mode);

/* With --unprivileged, root becomes an ordinary user. */
void scene_init(int *argc, char ***argv);

/* Adds the test once for each backend. */
void scene_add_test(const char *name, SceneTest test);

/* Skips the test for want of `feature`, or fails it where CI is set. */
void scene_skip(const char *feature);

void scene_restart(Scene *scene, const ObserverOptions *options);
char *scene_path(const Scene *scene, const char *name);

/* Runs a shell command in another process. It must succeed. */
void scene_run(const char *command);

/* Adds a root and waits for its marks. */
void scene_watch(Scene *scene, const char *name);

/* Waits for all marks, and empties the log. */
void scene_settle(Scene *scene);

/* Waits until that many directories are marked. */
void scene_await_marks(Scene *scene, guint64 count);

/* Stops the reader inside the sink, by opening `file`, so that events queue up in the kernel. */
void scene_hold(Scene *scene, const char *file);
void scene_release(Scene *scene);

/* The log so far, joined by "; ". Empties it. */
char *scene_take_log(Scene *scene);

#define assert_log(scene, expected)                                                                \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_autofree char *logged = scene_take_log(scene);                                           \
        g_assert_cmpstr(logged, ==, expected);                                                     \
    }                                                                                              \
    G_STMT_END

#define assert_reports(scene, command, expected)                                                   \
    G_STMT_START                                                                                   \
    {                                                                                              \
        scene_settle(scene);                                                                       \
        scene_run(command);                                                                        \
        assert_log(scene, expected);                                                               \
    }                                                                                              \
    G_STMT_END

#define assert_marks(scene, count)                                                                 \
    G_STMT_START                                                                                   \
    {                                                                                              \
        scene_settle(scene);                                                                       \
        g_assert_cmpuint(observer_get_status((scene)->observer).directories, ==, count);           \
    }                                                                                              \
    G_STMT_END
