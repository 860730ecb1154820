/* What to hoard, and why. A finished plan owns its data and may go to any thread. */
#pragma once

#include "learn/common/catalog.h"

typedef struct {
    Catalog *catalog;
    gint64 now_us;
    guint64 budget;
    const char *const *held;   /* files that cannot be evicted now: unsent or open. May be NULL */
    const char *const *pins;   /* files and folders. May be NULL */
    const char *const *misses; /* files or folders, most urgent first. May be NULL */
    const struct Relations *relations; /* what investigators found. May be NULL */
    struct ProjectRegistry *registry;  /* the projects of earlier plans. May be NULL */
} PlanRequest;

typedef enum {
    PLAN_REASON_HELD,
    PLAN_REASON_PINNED,
    PLAN_REASON_MISSED,
    PLAN_REASON_CRITICAL,
    PLAN_REASON_FREQUENT,
    PLAN_REASON_RECENT, /* used in the last few days of work */
    PLAN_REASON_PROJECT,
    PLAN_REASON_LIKELY,   /* by expected use per byte */
    PLAN_REASON_MODIFIED, /* changed lately, though nobody was seen to use it */
} PlanReason;

typedef struct {
    const char *path;
    guint64 size;
    gint64 key;          /* the catalog's */
    gint64 last_used_us; /* 0 for never */
    PlanReason reason;
    gboolean is_hoarded;
    gboolean is_local;
    gboolean is_chosen;
} PlanFile;

typedef struct {
    char *id;
    char *name;       /* UTF-8 */
    char *folder;     /* the one that holds its own files, or NULL */
    GPtrArray *files; /* the plan's PlanFiles, by path; a file may be in several projects */
    guint64 bytes;
    gint64 last_used_us;
    gboolean is_active;
    gboolean is_pinned;   /* always hoarded */
    gboolean is_excluded; /* never hoarded for its own sake */
    gboolean is_chosen;   /* all its files are */
    guint64 more_budget;  /* for an active project that is not chosen: how much more it needs */
} PlanProject;

typedef struct {
    /*
     * PlanFiles, best first. The chosen ones fit the budget, except that held and pinned files are
     * always chosen. Local files are never chosen.
     */
    GPtrArray *files;
    GPtrArray *projects;   /* PlanProjects, likeliest first */
    guint64 needed_budget; /* holds the held, pinned and missed files and every active project */
    GStringChunk *paths;
    GPtrArray *blocks; /* the memory of the files */
} Plan;

Plan *plan_new(void);
void plan_free(Plan *plan);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)
