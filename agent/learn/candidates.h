/* The files that one plan considers, each once: the model's, joined with the catalog. */
#pragma once

#include "learn/folders.h"
#include "learn/model.h"
#include "learn/plan.h"

typedef struct {
    PlanFile file; /* first, so that the plan can own and free the candidate */
    double expected_use;
    Folder *folder; /* NULL unless the file was used or missed */
    guint32 place;  /* in Candidates.used, if it has a folder */
    guint32 mark;   /* for projects.c */
    gboolean is_missed;
    gboolean is_needed; /* counted in the plan's needed budget */
} Candidate;

typedef struct {
    const Model *model;
    const PlanRequest *request;
    GStringChunk *paths;
    Folders *folders;
    GPtrArray *all; /* does not free them */
    GHashTable *by_path;
    GPtrArray *used;   /* by FileId, NULL for those that are gone; then unused, missed files */
    GPtrArray *missed; /* most urgent first */
} Candidates;

/* Gathers the used and the missed files. Paths go into `paths`. */
Candidates *candidates_new(const Model *model, const PlanRequest *request, GStringChunk *paths);
void candidates_free(Candidates *candidates);

/* Appends the file at `path`, or all the files below it, to `found`. */
void candidates_expand(Candidates *candidates, const char *path, GPtrArray *found);

/* Appends the folder's files, without temporary ones, to `found`. Stops at a very large number. */
void candidates_list(Candidates *candidates, const Folder *folder, gboolean recursive,
                     GPtrArray *found);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Candidates, candidates_free)
