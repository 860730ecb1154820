#include "service/fill/filler.h"

#include "base/error.h"
#include "base/log.h"
#include "base/routine.h"
#include "hoard/index/misses.h"
#include "hoard/index/pins.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"
#include "service/delegates/tool-fill.h"

#define BACKGROUND_DELAY (200 * G_TIME_SPAN_MILLISECOND)

/* Every save asks for a run. After one that finds nothing to do, it rests this much longer. */
#define REST_FACTOR 20
#define LONGEST_REST (10 * G_TIME_SPAN_SECOND)

/* log_event or log_detail. */
typedef __typeof__(log_event) LogFunc;

struct Filler {
    Hoard *hoard;
    Signals *signals;
    Planning *planning;
    Delegates *delegates;
    Routine *routine;
    GMutex run_lock;  /* held for a whole run */
    int is_held;      /* atomic */
    int wants_top_up; /* atomic */

    GMutex lock;
    GCancellable *foreground;
    GCancellable *background; /* of the run that is under way there, or NULL */
    gint64 rest_until;
    guint foreground_runs; /* while there are any, the background is put off */
    gboolean is_put_off;
};

gboolean filler_carry_out(Filler *filler, Plan *plan, FillOptions options, const Progress *progress,
                          FillResult *result, GError **error)
{
    Result filling = fill_hoard(filler->hoard, plan, options, progress, result);
    if (!result_is_ok(filling))
        return fail_filling(error, filling);
    return tool_fill(filler->delegates, filler->hoard, plan, options, progress, result, error);
}

static Plan *plan_and_fill(Filler *filler, FillOptions options, const Progress *progress,
                           FillResult *result, GError **error)
{
    progress_report(progress, "planning", 0, 0);
    g_autoptr(Plan) plan = planning_make_plan(filler->planning, error);
    if (plan == NULL)
        return NULL;
    gboolean is_filled = filler_carry_out(filler, plan, options, progress, result, error);
    planning_trim_memory_soon(filler->planning);

    g_auto(Transaction) transaction = transaction_begin(filler->hoard);
    misses_settle(filler->hoard);
    if (!is_filled) {
        commit_or_log(&transaction, "noting the misses that are served");
        return NULL;
    }
    if (!commit_update(&transaction, error))
        return NULL;
    /* The lid may close next, and the battery run out. */
    Result sync = result->fetched_files > 0 && !options.is_dry_run ? hoard_sync_disk() : RESULT_OK;
    if (result_is_ok(sync))
        return g_steal_pointer(&plan);
    fail_filling(error, sync);
    return NULL;
}

static gboolean has_changed_hoard(const FillResult *result)
{
    return result->fetched_files + result->evicted_files > 0;
}

static void log_end(LogFunc *write_log, const char *kind, const FillResult *result,
                    const GError *error)
{
    if (error != NULL && !g_error_matches(error, HOARDER_ERROR, HOARDER_ERROR_CANCELLED))
        log_error("filling", error);
    write_log("fill", NULL, NULL,
              "%s %s: fetched %" G_GUINT64_FORMAT " files (%" G_GUINT64_FORMAT
              " bytes), evicted %" G_GUINT64_FORMAT ", %u failed",
              kind, error == NULL ? "ended" : "stopped", result->fetched_files,
              result->fetched_bytes, result->evicted_files,
              result->failures != NULL ? result->failures->len : 0);
}

/* `write_log` is for its beginning, and for its end if it has changed nothing. */
static Plan *run(Filler *filler, LogFunc *write_log, FillOptions options, const Progress *progress,
                 FillResult *result, GError **error)
{
    const char *kind = options.is_dry_run ? "dry run" : options.pins_only ? "fill of pins" : "fill";
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->run_lock);
    write_log("fill", NULL, NULL, "%s begun", kind);
    GError *cause = NULL;
    Plan *plan = plan_and_fill(filler, options, progress, result, &cause);
    log_end(has_changed_hoard(result) ? log_event : write_log, kind, result, cause);
    if (plan == NULL)
        g_propagate_error(error, cause);
    return plan;
}

static void cancel_background(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    g_cancellable_cancel(filler->background);
}

static void begin_foreground(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    filler->foreground_runs++;
    filler->is_put_off |= filler->background != NULL;
    g_cancellable_cancel(filler->background);
}

static void end_foreground(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    if (--filler->foreground_runs == 0 && filler->is_put_off) {
        filler->is_put_off = FALSE;
        filler_run_soon(filler);
    }
}

Plan *filler_fill(Filler *filler, FillOptions options, const Progress *progress, FillResult *result,
                  GError **error)
{
    begin_foreground(filler);
    Plan *plan = run(filler, log_event, options, progress, result, error);
    end_foreground(filler);
    return plan;
}

/* Finds whether pins or misses wait for a fill that can be done now, and its options. */
static gboolean find_awaited(Filler *filler, gboolean *is_due, FillOptions *options, GError **error)
{
    Hoard *hoard = filler->hoard;
    gboolean is_connected = delegates_are_usable(filler->delegates);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    options->pins_only = !misses_settle(hoard);
    gboolean has_work = !options->pins_only || hoard_used_bytes(hoard) > hoard->budget ||
                        planning_has_further_pins(filler->planning);
    g_auto(GStrv) pins = pins_list(hoard);
    for (char **pin = pins; !has_work && *pin != NULL; pin++)
        has_work = readiness_of(hoard, *pin).absent_files > 0;
    for (guint i = 0; i < hoard->locations->len; i++)
        is_connected |= runtime_is_connected(hoard->locations->pdata[i]);
    if (!commit_update(&transaction, error))
        return FALSE;
    *is_due = has_work && is_connected;
    return TRUE;
}

gboolean filler_fetch_awaited(Filler *filler, const Progress *progress, GError **error)
{
    FillOptions options = {0};
    gboolean is_due = FALSE;
    if (!find_awaited(filler, &is_due, &options, error))
        return FALSE;
    if (!is_due)
        return TRUE;
    g_auto(FillResult) result = {0};
    g_autoptr(Plan) plan = filler_fill(filler, options, progress, &result, error);
    return plan != NULL;
}

gboolean filler_fetch_pins(Filler *filler, gboolean evicts_offline, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(filler);
    Progress progress = signals_progress(filler->signals, cancellable);
    FillOptions options = {.pins_only = TRUE, .evicts_offline = evicts_offline};
    g_auto(FillResult) result = {0};
    g_autoptr(Plan) plan = filler_fill(filler, options, &progress, &result, error);
    return plan != NULL;
}

/* Returns FALSE if the run must wait, and sees to it that it comes later. */
static gboolean begin_background(Filler *filler, GCancellable *cancellable)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    GTimeSpan rest = filler->rest_until - g_get_monotonic_time();
    if (filler->foreground_runs > 0)
        filler->is_put_off = TRUE;
    else if (rest > 0)
        routine_run_within(filler->routine, rest);
    else
        filler->background = cancellable;
    return filler->background != NULL;
}

static void end_background(Filler *filler, GTimeSpan time_in_vain)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    if (!g_cancellable_is_cancelled(filler->background))
        filler->rest_until = g_get_monotonic_time() + MIN(REST_FACTOR * time_in_vain, LONGEST_REST);
    filler->background = NULL;
}

static void fill_if_due(Filler *filler, GCancellable *cancellable, FillResult *result)
{
    FillOptions options = {0};
    gboolean tops_up = g_atomic_int_get(&filler->wants_top_up);
    gboolean is_due = tops_up;
    g_autoptr(GError) error = NULL;
    if (!tops_up && !find_awaited(filler, &is_due, &options, &error))
        log_error("looking for files to fetch", error);
    if (!is_due)
        return;
    g_autoptr(Plan) plan = run(filler, log_detail, options, &(Progress){cancellable}, result, NULL);
    if (tops_up && !g_cancellable_is_cancelled(cancellable))
        g_atomic_int_set(&filler->wants_top_up, FALSE);
}

static void run_in_background(gpointer data)
{
    Filler *filler = data;
    gint64 start = g_get_monotonic_time();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_auto(FillResult) result = {0};
    if (!begin_background(filler, cancellable))
        return;
    if (!g_atomic_int_get(&filler->is_held))
        fill_if_due(filler, cancellable, &result);
    end_background(filler, has_changed_hoard(&result) ? 0 : g_get_monotonic_time() - start);
}

static void on_wants_fill(gpointer filler)
{
    filler_run_soon(filler);
}

Filler *filler_new(Core *core, Planning *planning, Delegates *delegates)
{
    static const CoreListener listener = {.wants_fill = on_wants_fill};
    Filler *filler = g_new0(Filler, 1);
    filler->hoard = core->hoard;
    filler->signals = core->signals;
    filler->planning = planning;
    filler->delegates = delegates;
    filler->is_held = TRUE;
    filler->foreground = g_cancellable_new();
    g_mutex_init(&filler->run_lock);
    g_mutex_init(&filler->lock);
    filler->routine = routine_new("filler", run_in_background, filler);
    core_listen(core, &listener, filler);
    return filler;
}

void filler_stop(Filler *filler)
{
    /* For good: a run that began just now could keep a stuck tool going. */
    begin_foreground(filler);
    routine_stop(filler->routine);
}

void filler_free(Filler *filler)
{
    routine_free(filler->routine);
    g_object_unref(filler->foreground);
    g_mutex_clear(&filler->run_lock);
    g_mutex_clear(&filler->lock);
    g_free(filler);
}

void filler_run_soon(Filler *filler)
{
    routine_run_within(filler->routine, BACKGROUND_DELAY);
}

void filler_hold_background(Filler *filler, gboolean is_held)
{
    g_atomic_int_set(&filler->is_held, is_held);
    if (is_held)
        cancel_background(filler);
    else
        filler_run_soon(filler);
}

void filler_want_top_up(Filler *filler, gboolean is_wanted)
{
    if (g_atomic_int_exchange(&filler->wants_top_up, is_wanted) && !is_wanted)
        cancel_background(filler);
    filler_run_soon(filler);
}

GCancellable *filler_cancellable(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    return g_object_ref(filler->foreground);
}

void filler_cancel(Filler *filler)
{
    g_atomic_int_set(&filler->wants_top_up, FALSE);
    cancel_background(filler);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    g_cancellable_cancel(filler->foreground);
    g_object_unref(filler->foreground);
    filler->foreground = g_cancellable_new();
}
