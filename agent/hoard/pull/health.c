#include "hoard/pull/health.h"

#include <errno.h>

#include "base/log.h"
#include "base/mounts.h"
#include "base/path.h"
#include "hoard/index/intents.h"
#include "hoard/index/source-traits.h"
#include "hoard/index/transaction.h"

/* Fewer files than this can all have been deleted in the ordinary way. */
#define FEWEST_TELLING_SAMPLES 4

typedef struct {
    char *identity;
    char *mount_point;
    GStrv names;
    GStrv samples;
    guint64 sends;
} Expectation;

static void expectation_clear(Expectation *expected)
{
    g_free(expected->identity);
    g_free(expected->mount_point);
    g_strfreev(expected->names);
    g_strfreev(expected->samples);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Expectation, expectation_clear)

static Result expect(Location *location, gboolean with_samples, Expectation *expected)
{
    if (!source_traits_read_identity(location, &expected->identity, &expected->mount_point))
        return RESULT_OFFLINE;
    expected->names = source_traits_top_names(location);
    expected->sends = send_marks_count(location->send_marks);
    /* A move whose outcome is not known may have taken them all elsewhere. */
    expected->samples = with_samples && !intents_has_move(location)
                            ? source_traits_samples(location)
                            : g_new0(char *, 1);
    return RESULT_OK;
}

static SourceState judge_failure(Result result)
{
    if (result_failed_with(result, SIDE_SOURCE, ETIMEDOUT))
        return SOURCE_SILENT;
    return result.outcome == OUTCOME_ABSENT || result_failed_with(result, SIDE_SOURCE, ENOTDIR)
               ? SOURCE_UNMOUNTED
               : SOURCE_FAILING;
}

static SourceState judge_content(const Expectation *expected, const Probe *probe,
                                 gboolean is_doubted)
{
    guint known_names = g_strv_length(expected->names);
    if (known_names > 0 && probe->is_empty)
        return SOURCE_EMPTY;
    /* A lone name may simply have been changed. */
    if (known_names > (is_doubted ? 0 : 1) && !probe->has_known_name)
        return SOURCE_DIFFERENT;
    return SOURCE_CONNECTED;
}

static gboolean lacks_samples(const Expectation *expected, const Probe *probe)
{
    return probe->witness == NULL && g_strv_length(expected->samples) >= FEWEST_TELLING_SAMPLES;
}

static SourceState judge(Remote *remote, const Expectation *expected, const Probe *probe,
                         HealthDepth depth)
{
    if (!g_str_equal(probe->identity, expected->identity)) {
        const char *rest = path_below(expected->mount_point, probe->mount_point);
        return rest != NULL && *rest != '\0' ? SOURCE_UNMOUNTED : SOURCE_DIFFERENT;
    }

    gboolean is_same_mounting = source_is_mounting(remote->source, probe->mounting);
    /* The index keeps what has unsent changes, so the user's word must hold until those are sent.
     */
    if (remote->is_vouched_for && is_same_mounting) {
        remote->is_vouched_for = depth == HEALTH_QUICK || lacks_samples(expected, probe) ||
                                 judge_content(expected, probe, TRUE) != SOURCE_CONNECTED;
        return SOURCE_CONNECTED;
    }
    remote->is_vouched_for = FALSE;

    SourceState state = source_get_state(remote->source);
    gboolean is_doubted = depth == HEALTH_WARY || state == SOURCE_EMPTY ||
                          state == SOURCE_DIFFERENT || !is_same_mounting;
    SourceState verdict = judge_content(expected, probe, is_doubted);
    if (verdict == SOURCE_CONNECTED && is_doubted && lacks_samples(expected, probe))
        return depth == HEALTH_WARY || state == SOURCE_EMPTY ? SOURCE_EMPTY : SOURCE_DIFFERENT;
    return verdict;
}

/* An empty mount point inside the source must not pass for deleted files either. */
static Result guard_inner_mounts(Remote *remote, const GPtrArray *mounts)
{
    Location *location = remote->location;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    for (guint i = 0; i < mounts->len; i++) {
        const char *below = path_below(((Mount *)mounts->pdata[i])->point, location->source_path);
        if (below != NULL && *below != '\0')
            source_traits_add_inner_mount(location, below);
    }
    g_auto(GStrv) paths = source_traits_inner_mounts(location);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    source_expect_mounts(remote->source, g_steal_pointer(&paths));
    return RESULT_OK;
}

Result health_connect(Remote *remote, const Probe *probe)
{
    RETURN_UNLESS_OK(guard_inner_mounts(remote, probe->mounts));
    source_set_profile(remote->source, probe->profile);
    source_connect(remote->source, probe->mounting, probe->witness);
    return RESULT_OK;
}

/* Whether it was the sender that took the expected names away. */
static gboolean is_overtaken(Location *location, const Expectation *expected)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    return send_marks_count(location->send_marks) != expected->sends;
}

static Result run_probe(Remote *remote, const Expectation *expected, GStrv samples, Probe **probe)
{
    return source_probe(remote->source, expected->identity, (const char *const *)expected->names,
                        (const char *const *)samples, probe);
}

/* The usual samples may all lie in one large folder, which somebody has renamed. */
static Result probe_source(Remote *remote, const Expectation *expected, Probe **probe)
{
    RETURN_UNLESS_OK(run_probe(remote, expected, expected->samples, probe));
    if (!(*probe)->has_known_name || !lacks_samples(expected, *probe))
        return RESULT_OK;
    g_auto(Transaction) transaction = transaction_begin(remote->location->hoard);
    g_auto(GStrv) samples = source_traits_further_samples(remote->location);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    g_clear_pointer(probe, probe_unref);
    return run_probe(remote, expected, samples, probe);
}

static Result look(Remote *remote, HealthDepth depth)
{
    Location *location = remote->location;
    for (;;) {
        if (!remote_is_connected(remote))
            depth = MAX(depth, HEALTH_THOROUGH);
        g_auto(Expectation) expected = {0};
        RETURN_UNLESS_OK(
            IN_TRANSACTION(location->hoard, expect(location, depth != HEALTH_QUICK, &expected)));
        g_autoptr(Probe) probe = NULL;
        Result result = probe_source(remote, &expected, &probe);
        if (result.side == SIDE_LOCAL)
            return result;
        if (result_is_ok(result) && depth == HEALTH_QUICK &&
            !source_is_mounting(remote->source, probe->mounting)) {
            depth = HEALTH_THOROUGH;
            continue;
        }
        SourceState state =
            result_is_ok(result) ? judge(remote, &expected, probe, depth) : judge_failure(result);
        if ((state == SOURCE_EMPTY || state == SOURCE_DIFFERENT) &&
            is_overtaken(location, &expected))
            continue;
        if (state == SOURCE_CONNECTED)
            RETURN_UNLESS_OK(health_connect(remote, probe));
        else
            source_disconnect(remote->source, state);
        return remote_check_connected(remote);
    }
}

Result health_check(Remote *remote, HealthDepth depth)
{
    if (source_get_state(remote->source) == SOURCE_SWITCHED_OFF)
        return RESULT_OFFLINE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&remote->health_lock);
    return look(remote, depth);
}

gboolean health_accept(Remote *remote, const Probe *probe, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&remote->health_lock);
    g_auto(Transaction) transaction = transaction_begin(remote->location->hoard);
    source_traits_set_identity(remote->location, probe->identity, probe->mount_point);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    remote->is_vouched_for = TRUE;
    /* The monitor tries again. */
    if (log_failure("connecting", health_connect(remote, probe)))
        log_failure("checking a source", look(remote, HEALTH_THOROUGH));
    return TRUE;
}

Result health_await_connected(Remote *remote)
{
    if (source_get_state(remote->source) != SOURCE_UNCHECKED)
        return remote_check_connected(remote);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&remote->health_lock);
    if (source_get_state(remote->source) != SOURCE_UNCHECKED)
        return remote_check_connected(remote);
    return look(remote, HEALTH_THOROUGH);
}
