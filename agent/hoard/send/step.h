/* What the steps of a pass share. Any thread. */
#pragma once

#include "hoard/send/pass.h"

typedef struct {
    Pass *pass;
    Remote *remote;
    Location *location;
    Node node;
    Node occupant; /* what the source has at the node's place, perhaps itself; id 0 for nothing */
    char *from;    /* the node's path on the source, or NULL */
    char *to;      /* that of its place, or NULL */
} Step;

/* Locked. OUTCOME_NOTHING_TO_DO if the node has no change. */
CHECKED Result step_load(Step *step, Pass *pass, gint64 id);

/* Locked. Whether the pass may act on the node. */
CHECKED Result step_admit(const Step *step);

void step_clear(Step *step);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Step, step_clear)

/* Locked. Whether a program is still at work on the node's content. */
gboolean step_is_unfinished(Hoard *hoard, const Node *node);

/* Whether the node is a folder whose new mode gives its owner more rights. */
gboolean step_opens_folder(const Node *node);

/* OUTCOME_WAITING while somebody reads `node` from the source, where a step would take it away. */
CHECKED Result step_await_readers(const Step *step, const Node *node);

/* For a source that ignores case: keeps two steps of a pass from writing what may be one name. */
CHECKED Result step_claim_place(const Step *step);

/* The node that the source has under another spelling of this one's name. */
typedef struct {
    gint64 id; /* or 0 */
    gboolean is_leaving;
} Twin;

CHECKED Result step_find_twin(const Step *step, Twin *twin);

/* Gives the node's place up to what was found there. `theirs` may be NULL. OUTCOME_CHANGED. */
CHECKED Result step_yield(const Step *step, const Facts *theirs);

/* The same for a twin, unless that is about to leave. */
CHECKED Result step_yield_to_twin(const Step *step, const Twin *twin);

/* Finds out whether the node, or a folder above it, is gone from the source: OUTCOME_CHANGED if so.
 */
CHECKED Result step_settle_absence(Pass *pass, gint64 id);
