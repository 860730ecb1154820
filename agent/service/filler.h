/* Plans and fills the hoard, one run at a time, when asked and in the background. Any thread. */
#pragma once

#include "hoard/top/fill.h"
#include "service/agent.h"

Filler *filler_new(Agent *agent);
void filler_stop(Filler *filler);
void filler_free(Filler *filler);

/* A plan that knows of every access made before the call. */
Plan *filler_plan(Filler *filler, GError **error);

/* The same for another budget than the one that is set, unless `budget` is NULL. */
Plan *filler_plan_within(Filler *filler, const guint64 *budget, GError **error);

/*
 * Plans and fills, ahead of any run in the background. Returns the plan as it was carried out.
 */
Plan *filler_fill(Filler *filler, FillOptions options, const Progress *progress, FillResult *result,
                  GError **error);

/* Looks at every source now, and brings the index and the copies up to date. */
gboolean filler_sync_sources(Filler *filler, const Progress *progress, GError **error);

/* Fetches what the pins wait for, and evicts what exceeds the budget. */
gboolean filler_fetch_pins(Filler *filler, gboolean evicts_offline, GError **error);

/* The same for pins and misses, if anything is waiting and a source is connected. */
gboolean filler_fetch_awaited(Filler *filler, const Progress *progress, GError **error);

/* Has that done in the background. Safe under any lock. */
void filler_run_soon(Filler *filler);

/* Stops the run in the background and starts no other, until it is released. */
void filler_hold_background(Filler *filler, gboolean is_held);

/* Has the background carry out the whole plan once, or withdraws that wish. */
void filler_want_top_up(Filler *filler, gboolean is_wanted);

/* A reference to what the next filler_cancel will cancel. */
GCancellable *filler_cancellable(Filler *filler);
void filler_cancel(Filler *filler);

/* Sets `error` from the errno of a scan or a fill, and returns FALSE. */
gboolean fail_filling(GError **error, int number);
