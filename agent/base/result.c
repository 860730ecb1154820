#include "base/result.h"

#include <errno.h>

static Result classify(Side side, int number)
{
    if (number == 0)
        return RESULT_OK;
    gboolean is_absent = number == ENOENT && side != SIDE_LOCAL;
    return (Result){is_absent ? OUTCOME_ABSENT : OUTCOME_FAILED, side, number};
}

Result result_from_source(int number)
{
    return classify(SIDE_SOURCE, number);
}

Result result_from_local(int number)
{
    return classify(SIDE_LOCAL, number);
}

Result result_from_request(int number)
{
    return classify(SIDE_NONE, number);
}

gboolean result_failed_with(Result result, Side side, int number)
{
    return result_is_failure(result) && result.side == side && result.number == number;
}

gboolean result_is_disk_full(Result result)
{
    return result_failed_with(result, SIDE_LOCAL, ENOSPC) ||
           result_failed_with(result, SIDE_LOCAL, EDQUOT);
}

gboolean result_is_interruption(Result result)
{
    return result.outcome == OUTCOME_OFFLINE || result.outcome == OUTCOME_CANCELLED;
}

int result_to_errno(Result result)
{
    switch (result.outcome) {
    case OUTCOME_OK:
        return 0;
    case OUTCOME_CHANGED: /* this makes the kernel look the name up again */
        return ESTALE;
    case OUTCOME_CANCELLED:
        return ECANCELED;
    case OUTCOME_OFFLINE:
    case OUTCOME_NOT_HOARDED:
        return ENETDOWN;
    case OUTCOME_ABSENT:
        return ENOENT;
    case OUTCOME_FAILED:
        /* After ENOSYS the kernel stops sending that kind of request; ENOENT denies the name. */
        return result.number == ENOSYS || result.number == ENOENT ? EIO : result.number;
    default:
        return EIO;
    }
}

const char *result_name(Result result)
{
    static const char *const outcomes[] = {
        [OUTCOME_OK] = "ok",
        [OUTCOME_NOTHING_TO_DO] = "nothing to do",
        [OUTCOME_CHANGED] = "changed",
        [OUTCOME_WAITING] = "waiting",
        [OUTCOME_DEFERRED] = "deferred",
        [OUTCOME_SKIPPED] = "skipped",
        [OUTCOME_CIRCULAR] = "circular",
        [OUTCOME_NOT_HOARDED] = "not hoarded",
        [OUTCOME_OVER_BUDGET] = "over budget",
        [OUTCOME_CANCELLED] = "cancelled",
        [OUTCOME_OFFLINE] = "offline",
        [OUTCOME_ABSENT] = "absent",
    };
    static const char *const failures[] = {
        [SIDE_NONE] = "invalid",
        [SIDE_LOCAL] = "failed on the local disk",
        [SIDE_SOURCE] = "failed on the source",
    };
    return result_is_failure(result) ? failures[result.side] : outcomes[result.outcome];
}
