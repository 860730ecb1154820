/*
 * What all of one run shares: its folders, its clock and its random numbers. The seed decides
 * everything. Like all of the simulation, it has one real thread.
 */
#pragma once

#include <glib.h>

#define MILLISECOND G_TIME_SPAN_MILLISECOND
#define SECOND G_TIME_SPAN_SECOND
#define MINUTE G_TIME_SPAN_MINUTE

typedef enum {
    TRACE_NOTHING,
    TRACE_STEPS,
    TRACE_CALLS,
} TraceLevel;

/* A run has only some of these, since one kind of fault can hide what another would show. */
typedef enum {
    HAS_SOURCE_FAULTS = 1 << 0,
    HAS_DISK_FAULTS = 1 << 1,
    HAS_KILLS = 1 << 2,
    HAS_POWER_CUTS = 1 << 3,
    HAS_OTHER_SIDE = 1 << 4,
    HAS_DAMAGE = 1 << 5,
} Hazards;

typedef struct {
    TraceLevel trace_level;
    Hazards hazards;
    const char *scratch;
    const char *source;       /* the source's folder */
    const char *empty_folder; /* what shows there while it is not mounted */
    const char *disk;         /* the agent's data folder */

    guint64 random;
    gint64 now; /* in microseconds since 1970 */
    int step;
    guint64 fingerprint; /* of all calls so far */
} World;

extern World *world;

/* Makes the folders in `scratch`. */
void world_create(guint64 seed, const char *scratch, TraceLevel trace_level);

struct timespec world_time(gint64 microseconds);

guint64 random_next(guint64 *state);
gint64 random_below(gint64 limit);
gint64 random_between(gint64 least, gint64 most);
gboolean random_one_in(int count);

/* Each order of magnitude is as likely as any other. */
gint64 random_scaled(gint64 least, gint64 most);

#define RANDOM_ITEM(array) ((array)[random_below(G_N_ELEMENTS(array))])

#define trace(level, ...) (world->trace_level >= (level) ? trace_line(__VA_ARGS__) : (void)0)
void trace_line(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Says which promise was broken, and ends the process. */
G_NORETURN void violation(const char *format, ...) G_GNUC_PRINTF(1, 2);
