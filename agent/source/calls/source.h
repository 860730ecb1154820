/*
 * The way to a folder that may die at any moment. Worker threads make the system calls, and callers
 * wait for them only while there are signs of life.
 *
 * Any thread but an isolated one (base/fd.h). OUTCOME_ABSENT means that the source said "absent",
 * and OUTCOME_OFFLINE that it is out of reach, so that nothing is known. OUTCOME_CHANGED and
 * OUTCOME_CANCELLED come from Hoarder's own checks, never from an errno of the source.
 */
#pragma once

#include <gio/gio.h>

#include "source/kinds/profile.h"
#include "source/workers/job.h"

typedef struct Source Source;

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

/* For the log. */
void source_set_name(Source *source, const char *location_name);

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

/* It is the generic one at first. */
void source_set_profile(Source *source, Profile profile);
Profile source_get_profile(Source *source);

/* Whether the file could change again, right now, without a coarse timestamp showing it. */
gboolean source_is_too_fresh(Source *source, const Facts *facts);

void source_switch(Source *source, gboolean is_on);

/* Whether a change that was given up on may yet happen, since its worker is still stuck. */
gboolean source_has_stuck_change(Source *source);

Traffic *source_get_traffic(Source *source);

/* Runs `job` on a worker, and logs it. Its results are valid only if it was not given up on. */
Result source_run(Source *source, Job *job, const Waiter *waiter);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_free)
