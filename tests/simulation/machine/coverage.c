#include "machine/coverage.h"

#include <stdio.h>

#include "machine/shared.h"

#define EVENT_WORDS(name, words) words,

static int *counts;

void coverage_create(void)
{
    counts = shared_new(EVENT_COUNT * sizeof *counts);
}

void coverage_note(Event event)
{
    g_atomic_int_inc(&counts[event]);
}

gboolean coverage_report(void)
{
    static const char *const descriptions[] = {EVENTS(EVENT_WORDS)};
    gboolean is_complete = TRUE;
    for (Event event = 0; event < EVENT_COUNT; event++) {
        printf("# %9d %s\n", counts[event], descriptions[event]);
        is_complete &= counts[event] > 0;
    }
    return is_complete;
}
