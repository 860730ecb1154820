#include "hoard/pull/health.h"

#include <errno.h>

#include "base/mounts.h"
#include "base/path.h"
#include "hoard/local/intent.h"

#define MOST_SAMPLES 16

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

/* Spread over the whole index, so that one reorganised folder does not hold them all. */
static GStrv pick_samples(Location *location)
{
    Hoard *hoard = location->hoard;
    g_autoptr(GStrvBuilder) samples = g_strv_builder_new();
    gint64 step = (db_get_int(hoard->db, "last-node-id", "") - location->root) / MOST_SAMPLES;
    gint64 next = location->root;
    Node node;
    for (int i = 0; i < MOST_SAMPLES; i++) {
        next = MAX(next, location->root + i * step);
        if (!node_load(hoard, db_get_int(hoard->db, "next-sample", "ii", location->id, next),
                       &node))
            break;
        g_autofree char *path = node_source_path(hoard, &node);
        if (path != NULL)
            g_strv_builder_add(samples, path);
        next = node.id + 1;
    }
    return g_strv_builder_end(samples);
}

static int expect(Location *location, gboolean with_samples, Expectation *expected)
{
    Hoard *hoard = location->hoard;
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "location-identity", "i", location->id);
    gboolean is_stored = db_next(rows);
    if (is_stored) {
        expected->identity = g_strdup(db_string(rows, 0));
        expected->mount_point = g_strdup(db_string(rows, 1));
    }
    db_rows_finish(rows);
    expected->names = hoard_collect_strings(db_query(hoard->db, "top-names", "i", location->root));
    expected->sends = location->sends;
    /* A move whose outcome is not known may have taken them all elsewhere. */
    with_samples &= !db_get_int(hoard->db, "has-intent-of-kind", "id", location->id, INTENT_MOVE);
    expected->samples = with_samples ? pick_samples(location) : g_new0(char *, 1);
    return hoard_commit(hoard, is_stored ? 0 : ENOENT);
}

static SourceState judge_error(int error)
{
    if (error == ETIMEDOUT)
        return SOURCE_SILENT;
    return error == ENOENT || error == ENOTDIR ? SOURCE_UNMOUNTED : SOURCE_FAILING;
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

static SourceState judge(Location *location, const Expectation *expected, const Probe *probe,
                         HealthDepth depth)
{
    if (!g_str_equal(probe->identity, expected->identity)) {
        const char *rest = path_below(expected->mount_point, probe->mount_point);
        return rest != NULL && *rest != '\0' ? SOURCE_UNMOUNTED : SOURCE_DIFFERENT;
    }

    gboolean is_same_mounting = source_is_mounting(location->source, probe->mounting);
    /* The index keeps what has unsent changes, so the user's word must hold until those are sent.
     */
    if (location->is_vouched_for && is_same_mounting) {
        location->is_vouched_for = depth == HEALTH_QUICK || lacks_samples(expected, probe) ||
                                   judge_content(expected, probe, TRUE) != SOURCE_CONNECTED;
        return SOURCE_CONNECTED;
    }
    location->is_vouched_for = FALSE;

    SourceState state = source_get_state(location->source);
    gboolean is_doubted = depth == HEALTH_WARY || state == SOURCE_EMPTY ||
                          state == SOURCE_DIFFERENT || !is_same_mounting;
    SourceState verdict = judge_content(expected, probe, is_doubted);
    if (verdict == SOURCE_CONNECTED && is_doubted && lacks_samples(expected, probe))
        return depth == HEALTH_WARY || state == SOURCE_EMPTY ? SOURCE_EMPTY : SOURCE_DIFFERENT;
    return verdict;
}

/* An empty mount point inside the source must not pass for deleted files either. */
static void guard_inner_mounts(Location *location, const GPtrArray *mounts)
{
    Hoard *hoard = location->hoard;
    hoard_begin(hoard);
    for (guint i = 0; i < mounts->len; i++) {
        const char *below = path_below(((Mount *)mounts->pdata[i])->point, location->source_path);
        if (below != NULL && *below != '\0')
            db_run(hoard->db, "add-inner-mount", "is", location->id, below);
    }
    g_auto(GStrv) paths =
        hoard_collect_strings(db_query(hoard->db, "inner-mounts", "i", location->id));
    if (hoard_commit(hoard, 0) == 0)
        source_expect_mounts(location->source, g_steal_pointer(&paths));
}

void health_connect(Location *location, const Probe *probe)
{
    guard_inner_mounts(location, probe->mounts);
    source_set_habits(location->source, probe->habits);
    source_connect(location->source, probe->mounting, probe->witness);
}

/* Whether it was the sender that took the expected names away. */
static gboolean is_overtaken(Location *location, const Expectation *expected)
{
    hoard_begin(location->hoard);
    gboolean has_sent = location->sends != expected->sends;
    hoard_commit(location->hoard, 0);
    return has_sent;
}

static gboolean look(Location *location, HealthDepth depth)
{
    for (;;) {
        if (!location_is_connected(location))
            depth = MAX(depth, HEALTH_THOROUGH);
        g_auto(Expectation) expected = {0};
        if (expect(location, depth != HEALTH_QUICK, &expected) != 0)
            return FALSE;
        g_autoptr(Probe) probe = NULL;
        int error =
            source_probe(location->source, expected.identity, (const char *const *)expected.names,
                         (const char *const *)expected.samples, &probe);
        if (error == 0 && depth == HEALTH_QUICK &&
            !source_is_mounting(location->source, probe->mounting)) {
            depth = HEALTH_THOROUGH;
            continue;
        }
        SourceState state =
            error != 0 ? judge_error(error) : judge(location, &expected, probe, depth);
        if ((state == SOURCE_EMPTY || state == SOURCE_DIFFERENT) &&
            is_overtaken(location, &expected))
            continue;
        if (state == SOURCE_CONNECTED)
            health_connect(location, probe);
        else
            source_disconnect(location->source, state);
        return location_is_connected(location);
    }
}

gboolean health_check(Location *location, HealthDepth depth)
{
    if (source_get_state(location->source) == SOURCE_SWITCHED_OFF)
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&location->health_lock);
    return look(location, depth);
}

gboolean health_accept(Location *location, const Probe *probe, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&location->health_lock);
    hoard_begin(location->hoard);
    db_run(location->hoard->db, "set-location-identity", "iss", location->id, probe->identity,
           probe->mount_point);
    db_run(location->hoard->db, "remove-inner-mounts", "i", location->id);
    if (!hoard_commit_durably(location->hoard, error))
        return FALSE;
    location->is_vouched_for = TRUE;
    health_connect(location, probe);
    look(location, HEALTH_THOROUGH);
    return TRUE;
}

gboolean health_await_connected(Location *location)
{
    if (source_get_state(location->source) != SOURCE_UNCHECKED)
        return location_is_connected(location);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&location->health_lock);
    if (source_get_state(location->source) != SOURCE_UNCHECKED)
        return location_is_connected(location);
    return look(location, HEALTH_THOROUGH);
}
