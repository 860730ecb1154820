/*
 * The way to a folder that may die at any moment. Worker threads make the system calls, and callers
 * wait for them only while there are signs of life.
 *
 * Any thread. Calls return 0 or an errno: ENOENT means that the source said "absent", and ENETDOWN
 * that it is out of reach, so that nothing is known.
 */
#pragma once

#include <gio/gio.h>

#include "observe/own-use.h"
#include "source/habits.h"
#include "source/traffic.h"

typedef struct Source Source;
typedef struct Job Job;

typedef enum {
    SOURCE_CONNECTED,
    SOURCE_UNCHECKED,
    SOURCE_SWITCHED_OFF,
    SOURCE_UNMOUNTED,
    SOURCE_SILENT,
    SOURCE_FAILING,
    SOURCE_EMPTY,
    SOURCE_DIFFERENT,
} SourceState;

/* Tells one mounting of a file system from the next. */
typedef struct {
    guint64 mount;
    guint64 device;
} Mounting;

gboolean mounting_equal(Mounting first, Mounting second);

/* Who waits for a call, and what they want to hear. NULL stands for background work. */
typedef struct {
    gboolean is_person; /* give up after a few seconds of silence, even if the server is alive */
    GCancellable *cancellable;
    void (*on_bytes)(gint64 count, gpointer user_data);
    gpointer user_data;
    gboolean is_brief; /* runs at normal priority, as all does that a person waits for */
} Waiter;

/* Called on any thread, also under the source's lock: be quick, and do not call the source. */
typedef struct {
    void (*state_changed)(gpointer user_data);
    void (*stuck_call_ended)(gpointer user_data);
} SourceListener;

/* `own_uses` and `listener` may be NULL. */
Source *source_new(const char *root, OwnUses *own_uses, const SourceListener *listener,
                   gpointer user_data);

/* Fails all waiting and later calls, and ends the calls to the listener. */
void source_close(Source *source);
void source_free(Source *source);

SourceState source_get_state(Source *source);

/* Why the source is not connected, as a translated sentence; "" if it is. */
const char *source_state_describe(SourceState state);

/* Ignored while the source is switched off. */
void source_disconnect(Source *source, SourceState why);

/*
 * Lets calls through, to this mounting alone. `witness`, if not NULL, is a file whose reading shows
 * that the server is alive, where a cached answer would not. Ignored while switched off.
 */
void source_connect(Source *source, Mounting mounting, const char *witness);
gboolean source_is_mounting(Source *source, Mounting mounting);

/* Calls at or below these paths fail with EMEDIUMTYPE while nothing is mounted there. Takes them.
 */
void source_expect_mounts(Source *source, GStrv paths);

void source_set_habits(Source *source, Habits habits);
Habits source_get_habits(Source *source);

void source_switch(Source *source, gboolean is_on);

/* Whether a change that was given up on may yet happen, since its worker is still stuck. */
gboolean source_has_stuck_change(Source *source);

Traffic *source_get_traffic(Source *source);

/* Runs `job` on a worker. Its results are valid only if this returns what the job returned. */
int source_run(Source *source, Job *job, const Waiter *waiter);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_free)
