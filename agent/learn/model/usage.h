/* On which days one file was used, in a few bytes. Plain data, which starts zeroed. Any thread. */
#pragma once

#include <glib.h>

typedef enum {
    SPAN_DAYS,
    SPAN_MONTHS,
    SPAN_COUNT,
} Span;

typedef struct {
    guint32 first_s; /* Unix time */
    guint32 last_s;
    guint16 days;           /* on which it was used; 0 for never */
    guint16 was_created;    /* its first use made it */
    float heat[SPAN_COUNT]; /* those days, each faded by its age at last_s */
} Usage;

/* Counts a reference. Renaming or deleting a file is none. */
void usage_note(Usage *usage, gint64 time_us, gboolean is_creation);

/* The days of use, each faded by its age at `now_s`. */
void usage_heat(const Usage *usage, gint64 now_s, float heat[SPAN_COUNT]);
