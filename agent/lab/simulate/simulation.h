/*
 * Replays accesses as if the machine had been offline for each period in turn, with a hoard that
 * was filled from the past alone. docs/policies.md defines the measures. One thread at a time.
 */
#pragma once

#include "learn/common/access.h"
#include "learn/common/params.h"

typedef enum {
    POLICY_LRU,
    POLICY_FREQUENCY,
    POLICY_FBR,
    POLICY_CODA,
    POLICY_SPY,
    POLICY_SEER,
    POLICY_OPTIMAL,
    POLICY_HOARDER,
    POLICY_COUNT,
} Policy;

#define POLICY_BIT(policy) (1U << (policy))
#define POLICIES_ALL (POLICY_BIT(POLICY_COUNT) - 1)

/* As on the command line. */
const char *policy_name(Policy policy);
gboolean policy_from_name(const char *name, Policy *policy);

/* Whether it goes through the filter and the learner, and so heeds the parameters. */
gboolean policy_is_learned(Policy policy);

struct Situation;

typedef struct {
    guint policies; /* POLICY_BITs */
    gint64 period_us;
    gint64 warm_up_us; /* periods that start this soon after the first row are not scored */
    guint64 budget;    /* 0 for a share of the tree's bytes at each period's start */
    double budget_share;
    const LearnParams *params;
    const char *const *pins; /* coda's hoard profile, and hoarder's pins. May be NULL */

    /* Called at the start of each period after the warm-up, with what policies see. May be NULL. */
    void (*on_start)(const struct Situation *situation, gpointer user_data);
    /* Called for each scored period and policy, with the paths best first. May be NULL. */
    void (*on_ranking)(Policy policy, gint64 start_us, GPtrArray *paths, gpointer user_data);
    /* Called for each scored reference to a file that was not hoarded. May be NULL. */
    void (*on_miss)(Policy policy, const Access *access, guint64 size, gpointer user_data);
    gpointer user_data;
} SimulationOptions;

/* Hoarder and LRU, weekly, after 28 days, at a tenth of the tree. */
extern const SimulationOptions simulation_defaults;

/* How one policy did in one period. */
typedef struct {
    gint64 start_us;
    guint64 budget;
    guint64 working_set; /* bytes of the needed files that had been used before; may be 0 */
    guint64 miss_free;   /* the shortest prefix of the ranking that holds those */
    guint64 covering;    /* the shortest that holds all needed files, never-opened ones too */
    guint needs;         /* at least 1 */
    guint hits;
    guint recent;
    guint recent_held;
    gint64 first_miss_us; /* since the start; -1 if the period was clean */
} PeriodScore;

typedef struct {
    guint periods;
    double working_set; /* means, in bytes */
    double miss_free;
    double hit_rate; /* shares */
    double clean_periods;
    double recent_held;
    gint64 first_miss_us; /* the median over the periods that had a miss; -1 if none had */
} Summary;

typedef struct Simulation Simulation;

/* What the options point to must outlive the simulation. */
Simulation *simulation_new(const SimulationOptions *options);
void simulation_free(Simulation *simulation);

/* An AccessFunc for a Simulation. Takes unfiltered accesses in time order, ACCESS_EXISTS too. */
void simulation_add(const Access *access, gpointer data);

/* Ends the last period. */
void simulation_finish(Simulation *simulation);

/* PeriodScores in time order, the same periods for each of the chosen policies. Borrowed. */
GArray *simulation_scores(const Simulation *simulation, Policy policy);

Summary scores_sum_up(const GArray *scores);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Simulation, simulation_free)
