/* The files that one plan considers, each once: the model's, joined with the catalog. */
#pragma once

#include "learn/candidates/folders.h"
#include "learn/candidates/plan.h"
#include "learn/model/model.h"

typedef struct {
    PlanFile file;       /* first, so that the plan can list the candidate */
    double expected_use; /* recent visits, which order the projects */
    Folder *folder;      /* NULL unless the file was used or missed */
    Folder *near;        /* that, or the folder in whose listing it was found. May be NULL */
    const Usage *usage;  /* NULL unless it was used */
    gint64 modified_us;
    float log_odds; /* of its being used in the coming week */
    guint32 place;  /* in Candidates.used, if it has a folder */
    guint32 mark;   /* for projects.c */
    guint8 is_missed;
    guint8 is_recent;
    guint8 is_needed; /* counted in the plan's needed budget */
    guint8 is_barred; /* only excluded projects have it */
    guint8 is_listed; /* in the plan */
} Candidate;

typedef struct {
    const Model *model;
    const PlanRequest *request;
    Plan *plan;
    Folders *folders;
    GPtrArray *all; /* does not free them */
    GHashTable *by_path;
    GPtrArray *used;   /* by FileId, NULL for those that are gone; then unused, missed files */
    GPtrArray *missed; /* most urgent first */
    gint64 latest_us;  /* the last use of a file on a source: a holiday does not age the work */
} Candidates;

/* Gathers the used and the missed files. The plan owns them. */
Candidates *candidates_new(const Model *model, const PlanRequest *request, Plan *plan);
void candidates_free(Candidates *candidates);

/* Appends the file at `path`, or all the files below it, to `found`. */
void candidates_expand(Candidates *candidates, const char *path, GPtrArray *found);

/* Appends the folder's files, without temporary ones, to `found`. Stops at a very large number. */
void candidates_list(Candidates *candidates, const Folder *folder, gboolean recursive,
                     GPtrArray *found);

/* Makes candidates of the same. Stops at `limit` new ones, and returns their number. */
guint candidates_add_listed(Candidates *candidates, Folder *folder, gboolean recursive,
                            guint limit);

/* Appends at most `limit` files, without temporary ones, the latest modified first. */
void candidates_list_newest(Candidates *candidates, guint limit, GPtrArray *found);

/* The marked project that holds `folder`, or else the folder above it just below its source. */
Folder *candidates_area(Candidates *candidates, Folder *folder);

/* Whether it was used on the last day of work, however long ago that was. */
static inline gboolean candidates_is_of_last_day(const Candidates *candidates,
                                                 const Candidate *candidate)
{
    return candidate->usage != NULL &&
           candidates->latest_us - candidate->file.last_used_us < G_TIME_SPAN_DAY;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Candidates, candidates_free)
