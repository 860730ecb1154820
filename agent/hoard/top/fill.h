/* Carrying out a plan: evicting and fetching. Any thread, one at a time. */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/candidates/plan.h"

typedef struct {
    gboolean pins_only; /* fetch nothing else */
    gboolean is_dry_run;
    gboolean evicts_offline;     /* even copies whose source is out of reach, and may be gone */
    gboolean lets_tools_drop;    /* other tools may be asked to make room in their folders */
    gboolean wants_newest;       /* a copy that cannot be brought up to date is a failure */
    const guint64 *trial_budget; /* for a dry run: instead of the one that is set */
} FillOptions;

typedef struct {
    char *path;
    char *cause; /* in words */
} FillFailure;

typedef struct {
    guint64 fetched_files;
    guint64 fetched_bytes;
    guint64 evicted_files;
    guint64 evicted_bytes;
    GArray *failures; /* FillFailures, except of files whose source is out of reach */
    GArray *refusals; /* FillFailures of files that another tool would not drop */
} FillResult;

/* Evicts only what must go to make room. Keeps `is_hoarded` in the plan true to the result. */
CHECKED Result fill_hoard(Hoard *hoard, Plan *plan, FillOptions options, const Progress *progress,
                          FillResult *result);

/* Locked. */
guint64 fill_budget(Hoard *hoard, FillOptions options);

/* Whether a fill with these options wants the file hoarded. */
gboolean fill_asks_for(FillOptions options, const PlanFile *file);

void fill_note_failure(GArray *failures, const char *path, const char *cause);

void fill_result_clear(FillResult *result);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FillResult, fill_result_clear)
