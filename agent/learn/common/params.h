/* Every number that tunes learning and planning. docs/learning.md explains them. */
#pragma once

#include <glib.h>

/* The room in a file's row of neighbours, and the scale of shared-neighbour counts. */
#define NEIGHBOURS_MAX 20

typedef struct {
    guint neighbours; /* SEER's n, at most NEIGHBOURS_MAX */
    guint window;     /* SEER's M */
    guint stale_uses; /* a neighbour that sat out this many uses of a file may be replaced */
    gint64 break_us;  /* references on either side of a pause this long are unrelated */
    guint kept_deletions;

    int near;             /* SEER's kn */
    int far;              /* SEER's kf */
    int folder_weight;    /* taken from the shared count for each step between two folders */
    guint habit;          /* times that a pair must recur to count although it lies far apart */
    double link_spread;   /* how much farther than a file's nearest neighbour another may lie */
    int successor_weight; /* added to the shared count of a file and its confident successor */

    gint64 visit_us;     /* uses of a file closer together than this count as one visit */
    gint64 half_life_us; /* of a visit's weight */
    gint64 active_us;    /* a project is active for this long after its last use */
    double unopened_weight;
    guint64 bulky_bytes; /* a project can do without an unopened file larger than this... */
    guint64 extra_bytes; /* ...and without unopened files beyond this total */

    const struct ForecastWeights *weights;
    double size_power;    /* a file is worth its odds over its size to this power */
    double unopened_odds; /* scales the odds of files that were never opened */
    gint64 recent_us;     /* files used within this time go before projects */
    gint64 awake_us;    /* a cluster's file is in use if it was used within this time of work... */
    double awake_odds;  /* ...or has these odds */
    double urgent_odds; /* recent and projects' files with these odds are fetched first */
} LearnParams;

extern const LearnParams learn_defaults;
