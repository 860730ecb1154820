#include "service/features/trips/stats.h"

#include <math.h>

#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/features/trips/trips.h"

/* As in the paper. */
#define MEDIAN_LEAST_SAMPLES 4

#define DAY_SECONDS (G_TIME_SPAN_DAY / G_TIME_SPAN_SECOND)

static const char *const kind_names[FAILURE_KINDS] = {"0", "1", "2", "3", "4", "any", "automatic"};

static void put_seconds(GVariantDict *dict, const char *key, double milliseconds)
{
    put_count(dict, key, llround(milliseconds / 1000));
}

static GVariant *describe_summary(Summary summary, guint median_least_samples)
{
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_count(&dict, "count", summary.count);
    put_seconds(&dict, "total_seconds", summary.total);
    if (summary.count > 0) {
        put_seconds(&dict, "mean_seconds", summary.mean);
        put_seconds(&dict, "min_seconds", summary.least);
        put_seconds(&dict, "max_seconds", summary.most);
    }
    if (summary.count > 1)
        put_seconds(&dict, "deviation_seconds", summary.deviation);
    if (summary.count >= median_least_samples)
        put_seconds(&dict, "median_seconds", summary.median);
    return g_variant_dict_end(&dict);
}

static GVariant *describe_trip(const Trip *trip)
{
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_time(&dict, "start", trip->span.start.time);
    put_time(&dict, "end", trip->span.is_open ? 0 : trip->span.end.time);
    put_seconds(&dict, "active_seconds", (double)trip_active_ms(trip));
    put_count(&dict, "misses", trip->misses);
    put_flag(&dict, "counted", trip_counts(trip));
    if (trip->first_miss_ms != NO_MISS)
        put_seconds(&dict, "first_miss_seconds", (double)trip->first_miss_ms);
    return g_variant_dict_end(&dict);
}

static void put_trips(GVariantDict *stats, const GArray *trips)
{
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    guint failed = 0;
    for (guint i = 0; i < trips->len; i++) {
        const Trip *trip = &g_array_index(trips, Trip, i);
        g_variant_builder_add_value(&described, describe_trip(trip));
        failed += trip_counts(trip) && trip->misses > 0;
    }
    Summary durations = trips_summarise_durations(trips);
    g_variant_dict_insert_value(stats, "trips", g_variant_builder_end(&described));
    g_variant_dict_insert_value(stats, "duration", describe_summary(durations, 1));
    put_count(stats, "disconnections", durations.count);
    put_count(stats, "left_out", trips->len - durations.count);
    put_count(stats, "failed", failed);
}

static GVariant *describe_severities(const GArray *trips)
{
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (int kind = 0; kind < FAILURE_KINDS; kind++) {
        Summary first_misses = trips_summarise_first_misses(trips, kind);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_text(&dict, "severity", kind_names[kind]);
        put_count(&dict, "failed", first_misses.count);
        g_variant_dict_insert_value(&dict, "first_miss",
                                    describe_summary(first_misses, MEDIAN_LEAST_SAMPLES));
        g_variant_builder_add_value(&described, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&described);
}

GVariant *stats_describe(Hoard *hoard, TripRecorder *recorder, GError **error)
{
    gint64 since = 0;
    g_autoptr(GArray) trips = trip_recorder_list(recorder, &since, error);
    if (trips == NULL)
        return NULL;
    gint64 measured = MAX(g_get_real_time() / G_TIME_SPAN_SECOND - since, 0);

    g_auto(GVariantDict) stats = G_VARIANT_DICT_INIT(NULL);
    put_count(&stats, "days_measured", measured / DAY_SECONDS + 1);
    put_trips(&stats, trips);
    g_variant_dict_insert_value(&stats, "severities", describe_severities(trips));
    g_auto(Transaction) transaction = transaction_begin(hoard);
    put_count(&stats, "budget_bytes", hoard->budget);
    return commit_read(&transaction, error) ? g_variant_dict_end(&stats) : NULL;
}
