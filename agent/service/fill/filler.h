/* Fills the hoard by a plan, one run at a time, when asked and in the background. Any thread. */
#pragma once

#include "hoard/top/fill.h"
#include "service/delegates/delegates.h"
#include "service/fill/planning.h"

typedef struct Filler Filler;

/* Main thread, these three. The background is held until filler_hold_background releases it. */
Filler *filler_new(Core *core, Planning *planning, Delegates *delegates);
void filler_stop(Filler *filler);
void filler_free(Filler *filler);

/* Plans and fills, ahead of any run in the background. Returns the plan as it was carried out. */
Plan *filler_fill(Filler *filler, FillOptions options, const Progress *progress, FillResult *result,
                  GError **error);

/* Carries a plan out in the hoard and the tools' folders. Outside a run, only a dry run may. */
gboolean filler_carry_out(Filler *filler, Plan *plan, FillOptions options, const Progress *progress,
                          FillResult *result, GError **error);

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
