/*
 * One go through a location's changes. The order keeps the source whole at every point: folders
 * and moves, then content, then deletions, then attributes. One pass at a time for each location.
 */
#pragma once

#include "hoard/location.h"

typedef struct Convoy Convoy;

typedef struct {
    int error;             /* ENETDOWN or ECANCELED ended it early */
    gboolean goes_again;   /* another pass could get further right now */
    gboolean has_waiting;  /* a change is not ready to be sent */
    gboolean has_refusals; /* the source would not take one */
    gint64 oldest_put_off; /* the time of a change that only needs longer, or 0 */
} PassOutcome;

PassOutcome pass_run(Location *location, gboolean retries_refusals, const Errand *errand);

/* The rest is for this folder. */

typedef enum {
    RANK_FIRST, /* what others refer to */
    RANK_SECOND,
    RANK_LAST,
    RANK_COUNT,
} Rank;

/* A node as it was when the pass began. */
typedef struct {
    Node node;
    Convoy *convoy; /* or NULL */
    Rank rank;
} Change;

typedef struct {
    Location *location;
    const Errand *errand;
    gboolean retries_refusals;
    GArray *changes;    /* Changes, oldest first */
    GHashTable *by_id;  /* node id → Change */
    gint64 last_change; /* the hoard's, when they were gathered */
    gint64 end_of_turn; /* after this it gives way to newer changes */
    GPtrArray *convoys;
    GHashTable *placed; /* node id → the result of placing it, while that runs on one thread */

    /* Under the hoard's lock. */
    GHashTable *twins; /* folder id → its folded names on the source → node id */
    gboolean has_told_refusal;

    GMutex check_lock;
    gboolean has_checked_source;

    GMutex lock;
    PassOutcome outcome;
    gboolean has_progressed;
    gboolean has_given_way;
    guint uploaded;
    guint uploads;
    GHashTable *claimed; /* folded paths that are written in this pass */
    GArray *surprises;   /* Slots where the source has something that the index has not seen */
} Pass;

/* What a step returns, besides 0, EAGAIN (things have changed: start over) and other errnos. */
enum {
    STEP_NOTHING = -1, /* there is nothing of this kind to do */
    STEP_WAIT = -2,    /* for a program, or for another step */
    STEP_SKIP = -3,    /* it was refused before, or something that it needs was */
    STEP_CYCLE = -4,   /* it needs a step that is waiting for this one */
    STEP_PUT_OFF = -5, /* for the freight, or for newer changes; the sender hears when to go on */
};

/* Any thread. Records how a step for a node ended, and returns `result`. */
int pass_note(Pass *pass, gint64 id, int result);

/* Any thread. Call it before touching the source. Fails once the pass should end. */
int pass_check_source(Pass *pass);

/* Any thread. Has what is at `slot` indexed, and hoarded if there is room, when the pass ends. */
void pass_note_surprise(Pass *pass, const Slot *slot);
