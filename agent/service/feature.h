/*
 * A part of the agent that the core works without. Each lives in a folder here, keeps its state in
 * its own field of Agent, and fills in the hooks that it needs.
 */
#pragma once

#include "service/agent.h"

typedef struct {
    /* On the main thread, in this order. Without a hoard, `start` and `stop` are left out. */
    void (*create)(Agent *agent);  /* before anything else exists; may connect its methods */
    void (*start)(Agent *agent);   /* the databases are open, and no source is observed yet */
    void (*stop)(Agent *agent);    /* end your threads; the notes below may still arrive */
    void (*destroy)(Agent *agent); /* nothing else exists any more */

    /* Any thread, perhaps under a lock: be quick, and call nothing that locks. */
    void (*note_access)(Agent *agent, const Access *access); /* one that passed the filter */
    void (*note_change)(Agent *agent);                       /* as for the Changed signal */
    /* May point `access->path` at a new string in `*path`, or drop it by clearing `*is_kept`. */
    void (*revise_access)(Agent *agent, Access *access, char **path, gboolean *is_kept);

    /* Any thread, under no lock. Several plans may be under way at once. */
    void (*put_status)(Agent *agent, GVariantDict *status);
    void (*before_plan)(Agent *agent, PlanRequest *request);
    void (*after_plan)(Agent *agent, PlanRequest *request, Plan *plan);
} Feature;

extern const Feature background_feature;
extern const Feature delegates_feature;
extern const Feature insights_feature;
extern const Feature privacy_feature;
extern const Feature projects_feature;

/* Ends in NULL. */
extern const Feature *const features[];

#define FEATURES_CALL(hook, ...)                                                                   \
    for (const Feature *const *feature = features; *feature != NULL; feature++)                    \
        if ((*feature)->hook != NULL)                                                              \
    (*feature)->hook(__VA_ARGS__)
