/*
 * How a piece of work ended, and on which side it failed. An errno is classified once, where the
 * system call returns it, and so can never pass for one of Hoarder's own signals. Any thread.
 */
#pragma once

#include <glib.h>

typedef enum {
    OUTCOME_OK,

    /* Nothing went wrong, and the work is not done. */
    OUTCOME_NOTHING_TO_DO,
    OUTCOME_CHANGED,     /* things are no longer as they were seen: look again */
    OUTCOME_WAITING,     /* for a program, or for other work: try again soon */
    OUTCOME_DEFERRED,    /* to background work, which says when to go on */
    OUTCOME_SKIPPED,     /* it was refused before, or something that it needs was */
    OUTCOME_CIRCULAR,    /* it needs work that is waiting for it */
    OUTCOME_NOT_HOARDED, /* the content or the listing must come from the source first */
    OUTCOME_OVER_BUDGET,
    OUTCOME_CANCELLED,
    OUTCOME_OFFLINE, /* the source is out of reach, so nothing is known */
    OUTCOME_ABSENT,  /* there is no such name */

    OUTCOME_FAILED,
} Outcome;

typedef enum {
    SIDE_NONE, /* for a failure: the request itself is at fault */
    SIDE_LOCAL,
    SIDE_SOURCE,
} Side;

typedef struct {
    Outcome outcome;
    Side side;
    int number; /* the errno, for OUTCOME_FAILED and OUTCOME_ABSENT */
} Result;

#define RESULT_OK ((Result){OUTCOME_OK})
#define RESULT_NOTHING_TO_DO ((Result){OUTCOME_NOTHING_TO_DO})
#define RESULT_CHANGED ((Result){OUTCOME_CHANGED})
#define RESULT_WAITING ((Result){OUTCOME_WAITING})
#define RESULT_DEFERRED ((Result){OUTCOME_DEFERRED})
#define RESULT_SKIPPED ((Result){OUTCOME_SKIPPED})
#define RESULT_CIRCULAR ((Result){OUTCOME_CIRCULAR})
#define RESULT_NOT_HOARDED ((Result){OUTCOME_NOT_HOARDED})
#define RESULT_OVER_BUDGET ((Result){OUTCOME_OVER_BUDGET})
#define RESULT_CANCELLED ((Result){OUTCOME_CANCELLED})
#define RESULT_OFFLINE ((Result){OUTCOME_OFFLINE, SIDE_SOURCE})

/* For functions whose result the compiler must not let a caller drop. */
#define CHECKED G_GNUC_WARN_UNUSED_RESULT

#define RETURN_UNLESS_OK(expression)                                                               \
    do {                                                                                           \
        Result early_result = (expression);                                                        \
        if (!result_is_ok(early_result))                                                           \
            return early_result;                                                                   \
    } while (0)

static inline gboolean result_is_ok(Result result)
{
    return result.outcome == OUTCOME_OK;
}

static inline gboolean result_is_failure(Result result)
{
    return result.outcome == OUTCOME_FAILED;
}

/* These three give RESULT_OK for 0. ENOENT is OUTCOME_ABSENT, except from the local disk. */
Result result_from_source(int number);
Result result_from_local(int number);
Result result_from_request(int number);

/* Whether it failed on that side with that errno. */
gboolean result_failed_with(Result result, Side side, int number);

gboolean result_is_disk_full(Result result);

/* Whether all other work on the source should stop too. */
gboolean result_is_interruption(Result result);

/* For a program that uses the view. */
int result_to_errno(Result result);

/* A word for the log. */
const char *result_name(Result result);
