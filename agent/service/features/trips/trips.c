#include "service/features/trips/trips.h"

#include <math.h>

#define BRIEF_SECONDS G_GINT64_CONSTANT(15 * 60)
#define UNUSABLE 0

static void add_span(GArray *trips, const Disconnection *span)
{
    Trip *last = trips->len > 0 ? &g_array_index(trips, Trip, trips->len - 1) : NULL;
    if (last != NULL && span->start.time - last->span.end.time < BRIEF_SECONDS) {
        last->span = (Disconnection){last->span.start, span->end, span->is_open,
                                     last->span.is_used || span->is_used};
        return;
    }
    Trip trip = {.span = *span, .first_miss_ms = NO_MISS};
    for (int kind = 0; kind < FAILURE_KINDS; kind++)
        trip.first_of_kind_ms[kind] = NO_MISS;
    g_array_append_val(trips, trip);
}

static void keep_first(gint64 *first_ms, gint64 elapsed_ms)
{
    *first_ms = *first_ms == NO_MISS ? elapsed_ms : MIN(*first_ms, elapsed_ms);
}

/* `trip` is the last to start before the miss, which may have been reported on coming home. */
static void add_miss(Trip *trip, const MissMoment *miss)
{
    gint64 elapsed_ms =
        MIN(miss->moment.awake_ms - trip->span.start.awake_ms, trip_active_ms(trip));
    if (miss->moment.awake_ms > trip->span.end.awake_ms && !trip->span.is_open) {
        /* An unusable computer can report nothing until it is connected again. */
        if (miss->severity == UNUSABLE)
            elapsed_ms = 0;
        else if (miss->moment.time - trip->span.end.time >= BRIEF_SECONDS)
            return;
    }
    trip->misses += !miss->is_rating;
    trip->span.is_used = TRUE;
    keep_first(&trip->first_miss_ms, elapsed_ms);
    if (miss->severity < 0) {
        keep_first(&trip->first_of_kind_ms[FAILURE_AUTOMATIC], elapsed_ms);
    } else if (miss->severity < FAILURE_ANY_SEVERITY) {
        keep_first(&trip->first_of_kind_ms[miss->severity], elapsed_ms);
        keep_first(&trip->first_of_kind_ms[FAILURE_ANY_SEVERITY], elapsed_ms);
    }
}

GArray *trips_make(const GArray *disconnections, const GArray *misses)
{
    GArray *trips = g_array_new(FALSE, FALSE, sizeof(Trip));
    for (guint i = 0; i < disconnections->len; i++)
        add_span(trips, &g_array_index(disconnections, Disconnection, i));
    guint started = 0;
    for (guint i = 0; i < misses->len; i++) {
        const MissMoment *miss = &g_array_index(misses, MissMoment, i);
        while (started < trips->len &&
               g_array_index(trips, Trip, started).span.start.awake_ms <= miss->moment.awake_ms)
            started++;
        if (started > 0)
            add_miss(&g_array_index(trips, Trip, started - 1), miss);
    }
    return trips;
}

gint64 trip_active_ms(const Trip *trip)
{
    return MAX(trip->span.end.awake_ms - trip->span.start.awake_ms, 0);
}

gboolean trip_counts(const Trip *trip)
{
    return trip->span.is_used && trip_active_ms(trip) >= BRIEF_SECONDS * 1000;
}

static int compare_doubles(gconstpointer first, gconstpointer second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static Summary summarise(GArray *samples)
{
    Summary summary = {.count = samples->len};
    if (summary.count == 0)
        return summary;
    g_array_sort(samples, compare_doubles);
    const double *sorted = (const double *)samples->data;
    for (guint i = 0; i < summary.count; i++)
        summary.total += sorted[i];
    summary.mean = summary.total / summary.count;
    double squares = 0;
    for (guint i = 0; i < summary.count; i++)
        squares += (sorted[i] - summary.mean) * (sorted[i] - summary.mean);
    summary.deviation = summary.count > 1 ? sqrt(squares / (summary.count - 1)) : 0;
    summary.median = (sorted[(summary.count - 1) / 2] + sorted[summary.count / 2]) / 2;
    summary.least = sorted[0];
    summary.most = sorted[summary.count - 1];
    return summary;
}

static void add_sample(GArray *samples, const Trip *trip, gint64 milliseconds)
{
    double sample = (double)milliseconds;
    if (trip_counts(trip) && milliseconds != NO_MISS)
        g_array_append_val(samples, sample);
}

Summary trips_summarise_durations(const GArray *trips)
{
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < trips->len; i++) {
        const Trip *trip = &g_array_index(trips, Trip, i);
        add_sample(samples, trip, trip_active_ms(trip));
    }
    return summarise(samples);
}

Summary trips_summarise_first_misses(const GArray *trips, int kind)
{
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < trips->len; i++) {
        const Trip *trip = &g_array_index(trips, Trip, i);
        add_sample(samples, trip, trip->first_of_kind_ms[kind]);
    }
    return summarise(samples);
}
