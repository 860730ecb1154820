#include "hoard/local/syncer.h"

#include "base/log.h"
#include "base/routine.h"
#include "hoard/local/release.h"

#define DELAY G_TIME_SPAN_SECOND
#define RETRY_DELAY (4 * G_TIME_SPAN_SECOND)

struct Syncer {
    Hoard *hoard;
    Routine *routine;
    int is_due; /* atomic */
};

static void sync_if_due(gpointer data)
{
    Syncer *syncer = data;
    if (!g_atomic_int_exchange(&syncer->is_due, FALSE) ||
        log_failure("syncing the hoard", release_sync(syncer->hoard)))
        return;
    g_atomic_int_set(&syncer->is_due, TRUE);
    routine_run_within(syncer->routine, RETRY_DELAY);
}

Syncer *syncer_new(Hoard *hoard)
{
    Syncer *syncer = g_new0(Syncer, 1);
    syncer->hoard = hoard;
    syncer->routine = routine_new("syncer", sync_if_due, syncer);
    return syncer;
}

void syncer_stop(Syncer *syncer)
{
    routine_stop(syncer->routine);
    sync_if_due(syncer);
}

void syncer_free(Syncer *syncer)
{
    routine_free(syncer->routine);
    g_free(syncer);
}

void syncer_request(Syncer *syncer)
{
    if (!g_atomic_int_exchange(&syncer->is_due, TRUE))
        routine_run_within(syncer->routine, DELAY);
}
