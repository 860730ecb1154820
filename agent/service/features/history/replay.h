/* The user's history as a trace: what the index holds, and then what was used. One thread. */
#pragma once

#include "service/core/core.h"

typedef struct Replay Replay;

/* Knows of every access made before the call. */
Replay *replay_new(Core *core, GCancellable *cancellable, GError **error);
void replay_free(Replay *replay);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Replay, replay_free)

/* From the first access to the last. */
GTimeSpan replay_span(const Replay *replay);

/*
 * Every file that was not made during the history exists from its start. Without `with_watched`,
 * local files are left out, unless there is no location. A replay runs once.
 */
gboolean replay_run(Replay *replay, gboolean with_watched, AccessFunc func, gpointer user_data,
                    GError **error);

/* Calls `func` for each stored access as it is, until it returns FALSE. Any thread. */
gboolean replay_archive(gboolean (*func)(const Access *access, gpointer user_data),
                        gpointer user_data, GError **error);
