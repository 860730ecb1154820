/* A model, a made-up tree and a clock. /nas is a source and /home a watched folder. */
#pragma once

#include "learn/filter/filter.h"
#include "learn/planner/planner.h"

#define KIB G_GUINT64_CONSTANT(1024)
#define MIB (KIB * KIB)

typedef struct {
    Catalog catalog;
    GHashTable *entries; /* path → CatalogEntry */
    Filter *filter;
    Model *model;
    gint64 now_us;
    PlanRequest request;
    Plan *plan;
} Desk;

Desk *desk_new(void);
void desk_free(Desk *desk);

/* `names` are separated by spaces and lie below `folder`. */
void desk_add(Desk *desk, const char *folder, const char *names, guint64 size);

/* Uses each file in turn, as an unknown process. A file that is missing is added, at 1 KiB. */
void desk_use(Desk *desk, const char *folder, const char *names);

/* Passes an access through the filter to the model. */
void desk_submit(Desk *desk, Access access);

void desk_plan(Desk *desk, guint64 budget);

/* The project of this name in the last plan, which must be there. */
const PlanProject *desk_project(const Desk *desk, const char *name);

/* These give paths below `folder`, sorted and separated by spaces, until the next plan. */
const char *desk_members(Desk *desk, const char *name, const char *folder);
const char *desk_chosen(Desk *desk, const char *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Desk, desk_free)
