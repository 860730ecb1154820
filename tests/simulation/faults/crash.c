#include "faults/crash.h"

#include <string.h>
#include <unistd.h>

#include "machine/coverage.h"
#include "machine/world.h"
#include "oracle/source-guard.h"

#define MOST_CALLS_BEFORE_CRASH 128

static struct {
    gboolean is_planned;
    End end;
    Phase phase;
    gboolean is_counting;
    gint64 calls_left;

    int depths[PHASE_COUNT];
    gint64 last_sent;
} crash;

void crash_plan(End end, Phase phase)
{
    crash.is_planned = TRUE;
    crash.end = end;
    crash.phase = phase;
    crash.is_counting = FALSE;
    crash.calls_left = random_scaled(1, MOST_CALLS_BEFORE_CRASH) - 1;
}

void crash_call_off(void)
{
    crash.is_planned = FALSE;
}

gboolean crash_is_planned(void)
{
    return crash.is_planned;
}

static gboolean is_in(Phase phase)
{
    if (phase == PHASE_AFTER_SENDING)
        return crash.depths[PHASE_SENDING] == 0 && world->now - crash.last_sent < MINUTE;
    return crash.depths[phase] > 0;
}

void crash_now(End end)
{
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        if (is_in(phase))
            coverage_note((end == END_KILLED ? EVENT_KILL_WRITING : EVENT_CUT_WRITING) + phase);
    }
    source_guard_end_claims();
    trace(TRACE_STEPS, end == END_KILLED ? "KILL" : "POWER CUT");
    _exit(end);
}

void crash_set_phase(Phase phase, gboolean is_on)
{
    crash.depths[phase] = is_on;
}

static void follow_phases(const Call *call, gboolean is_done)
{
    gboolean sends = call->area == AREA_SOURCE && call_is_change(call);
    gboolean fetches = call->area == AREA_DISK && strstr(call->path, "/partial/") != NULL;
    crash.depths[PHASE_SENDING] += is_done ? -sends : sends;
    crash.depths[PHASE_FETCHING] += is_done ? -fetches : fetches;
    if (sends && is_done && (call->kind == CALL_RENAME || call->kind == CALL_REMOVE)) {
        crash.last_sent = world->now;
        crash.is_counting |= crash.phase == PHASE_AFTER_SENDING;
    }
}

void crash_pass_call(const Call *call, gboolean is_done)
{
    if (!is_done)
        follow_phases(call, FALSE);
    crash.is_counting |= crash.phase != PHASE_AFTER_SENDING && is_in(crash.phase);
    if (crash.is_planned && crash.is_counting && crash.calls_left-- == 0)
        crash_now(crash.end);
    if (is_done)
        follow_phases(call, TRUE);
}
