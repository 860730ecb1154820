/* The state of one go through a location's changes, which its steps share. Any thread. */
#pragma once

#include "hoard/pull/remote.h"

typedef struct UploadQueue UploadQueue;

/* What lasts from one pass to the next. */
typedef struct {
    Remote *remote;
    UploadQueue *uploads;
    gint64 aliases_end;    /* see placing.c */
    GHashTable *hesitated; /* ids of nodes that put off a conflict once; under the hoard's lock */
} SendState;

typedef struct {
    Result result;          /* why it ended early: an interruption, or the local disk */
    gboolean goes_again;    /* another pass could get further right now */
    gboolean has_waiting;   /* a change is not ready to be sent */
    gboolean has_refusals;  /* one has failed */
    gint64 oldest_deferred; /* the time of a change that only needs longer, or 0 */
    gboolean is_retrying;   /* a refused change is under way again */
} PassOutcome;

typedef struct {
    gboolean retries_refusals;
    gboolean gives_way; /* to newer changes, by ending early */
} PassOptions;

/* What others refer to goes before them. */
typedef enum {
    RANK_DATABASE, /* and the removal of its old logs */
    RANK_LOG,
    RANK_LOOSE, /* git's objects, and content outside any group */
    RANK_PACK_INDEX,
    RANK_LAST,
    RANK_COUNT,
} Rank;

/* The changes to one bundle; see change-group.h. */
typedef struct {
    gint64 repository; /* or 0, for a database */
    Slot database;
    gint64 member; /* any one, to blame */
    gboolean is_waiting;
    gboolean is_refused;
    gboolean awaits_uploads;
    gboolean needs_check;
    gboolean replaces_database;
    gint64 check_time;
    int is_stalled;  /* atomic */
    int is_stalling; /* atomic: from the end of this stage on */
} ChangeGroup;

/* A node as it was when the pass began. */
typedef struct {
    Node node;
    ChangeGroup *group; /* or NULL */
    Rank rank;
    gboolean was_refused;
} Change;

typedef struct {
    SendState *state;
    Remote *remote;
    Location *location;
    const Progress *progress;
    PassOptions options;
    GArray *changes;    /* Changes, oldest first */
    GHashTable *by_id;  /* node id → Change */
    gint64 last_change; /* the hoard's, when they were gathered */
    gint64 end_of_turn; /* after this it gives way to newer changes */
    GPtrArray *groups;
    GHashTable *placed; /* node id → the Result of placing it, while that runs on one thread */

    /* Under the hoard's lock. */
    GHashTable *twins; /* folder id → its folded names on the source → node id */
    gboolean has_told_refusal;

    GMutex check_lock;
    gboolean has_checked_source;
    Result source_check;

    GMutex lock;
    PassOutcome outcome;
    gboolean has_progressed;
    gboolean has_given_way;
    guint uploaded;
    guint uploads;
    GHashTable *claimed; /* folded paths that are written in this pass */
    GArray *surprises;   /* Slots where the source has something that the index has not seen */
} Pass;

Pass *pass_new(SendState *state, PassOptions options, const Progress *progress);
void pass_free(Pass *pass);

/* May be NULL. */
const Change *pass_find_change(const Pass *pass, gint64 id);

/* Whether the source is none the worse for having only some of the content of its rank. */
gboolean change_may_pause(const Change *change);

/* Whether a step's result stays with its node, as the reason why that is not sent. */
gboolean pass_is_refusal(Result result);

/* Records how a step for a node ended, and returns `result`. */
Result pass_note(Pass *pass, gint64 id, Result result);

/* Has the pass end unless `result` is OK, and returns whether it is. For work on no one node. */
gboolean pass_require(Pass *pass, Result result);

/* Call it before touching the source. Fails once the pass should end. */
CHECKED Result pass_check_source(Pass *pass);

/* Has what is at `slot` indexed, and hoarded if there is room, when the pass ends. */
void pass_note_surprise(Pass *pass, const Slot *slot);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pass, pass_free)
