/*
 * One go through a location's changes. The order keeps the source whole at every point: folders
 * and moves, then content, then deletions, then attributes. One pass at a time for each location.
 */
#pragma once

#include "hoard/index/location.h"

typedef struct ChangeGroup ChangeGroup;

typedef struct {
    int error;             /* ENETDOWN or ECANCELED ended it early */
    gboolean goes_again;   /* another pass could get further right now */
    gboolean has_waiting;  /* a change is not ready to be sent */
    gboolean has_refusals; /* the source would not take one */
    gint64 oldest_put_off; /* the time of a change that only needs longer, or 0 */
    gboolean is_retrying;  /* a refused change is under way again */
} PassOutcome;

typedef struct {
    gboolean retries_refusals;
    gboolean gives_way; /* to newer changes, by ending early */
} PassOptions;

PassOutcome pass_run(Location *location, PassOptions options, const Progress *progress);

/* The rest is for this folder. */

/* What others refer to goes before them. */
typedef enum {
    RANK_DATABASE, /* and the removal of its old logs */
    RANK_LOG,
    RANK_LOOSE, /* git's objects, and content outside any convoy */
    RANK_PACK_INDEX,
    RANK_LAST,
    RANK_COUNT,
} Rank;

/* A node as it was when the pass began. */
typedef struct {
    Node node;
    ChangeGroup *convoy; /* or NULL */
    Rank rank;
    gboolean was_refused;
} Change;

/* Whether the source is none the worse for having only some of the content of its rank. */
gboolean change_may_pause(const Change *change);

typedef struct {
    Location *location;
    const Progress *progress;
    PassOptions options;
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
    STEP_PUT_OFF =
        -5, /* for the upload queue, or for newer changes; the sender hears when to go on */
};

/* Any thread. Records how a step for a node ended, and returns `result`. */
int pass_note(Pass *pass, gint64 id, int result);

/* Any thread. Call it before touching the source. Fails once the pass should end. */
int pass_check_source(Pass *pass);

/* Any thread. Has what is at `slot` indexed, and hoarded if there is room, when the pass ends. */
void pass_note_surprise(Pass *pass, const Slot *slot);
