/* From disconnections and misses to SEER's measures (5.1.1, Tables 3 to 5). No I/O; any thread. */
#pragma once

#include "hoard/index/stored-trips.h"

/* The rows of Tables 4 and 5: the severities 0 to 4, and then these. */
enum {
    FAILURE_ANY_SEVERITY = 5,
    FAILURE_AUTOMATIC,
    FAILURE_KINDS
};

#define NO_MISS (-1)

typedef struct {
    Disconnection span;
    guint misses;
    gint64 first_miss_ms;                   /* of awake time, or NO_MISS */
    gint64 first_of_kind_ms[FAILURE_KINDS]; /* likewise */
} Trip;

/* In milliseconds. */
typedef struct {
    guint count;
    double total, mean, median, deviation, least, most;
} Summary;

/* Trips. Both arrays are in order of time. Disconnections less than 15 minutes apart are one. */
GArray *trips_make(const GArray *disconnections, const GArray *misses);

gint64 trip_active_ms(const Trip *trip);

/* Whether it goes into the tables: it lasted 15 minutes, and the machine was used. */
gboolean trip_counts(const Trip *trip);

Summary trips_summarise_durations(const GArray *trips);
Summary trips_summarise_first_misses(const GArray *trips, int kind);
