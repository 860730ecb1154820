#include "config.h"

#include "service/filler.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <malloc.h>

#include "base/error.h"
#include "base/routine.h"
#include "hoard/index/catalog.h"
#include "hoard/index/misses.h"
#include "hoard/index/pins.h"
#include "hoard/local/open-file.h"
#include "hoard/top/monitor.h"
#include "service/announcer.h"
#include "service/delegates/filling.h"
#include "service/delegates/registry.h"
#include "service/feature.h"
#include "service/projects/projects.h"

#define BACKGROUND_DELAY (200 * G_TIME_SPAN_MILLISECOND)
#define TIDY_DELAY (3 * G_TIME_SPAN_SECOND)

/* Every save asks for a run. Those that find nothing to do take one part in so many of the time. */
#define RARITY_IN_VAIN 20
#define LONGEST_REST (10 * G_TIME_SPAN_SECOND)

struct Filler {
    Agent *agent;
    Routine *routine;
    Routine *tidying;
    GMutex turn;      /* held for a whole run */
    int is_held;      /* atomic */
    int wants_top_up; /* atomic */

    GMutex lock;
    GCancellable *foreground;
    GCancellable *background; /* of the run that is under way there, or NULL */
    gint64 rest_until;
    guint people_waiting; /* while there are any, the background stands back */
    gboolean has_stood_back;
};

gboolean fail_filling(GError **error, int number)
{
    if (number == ECANCELED)
        return fail(error, HOARDER_ERROR_CANCELLED, _("Cancelled. What was fetched so far stays."));
    return fail_errno(error, number, _("Cannot update the hoard on the local disk"));
}

Plan *filler_plan(Filler *filler, GError **error)
{
    return filler_plan_within(filler, NULL, error);
}

Plan *filler_plan_within(Filler *filler, const guint64 *budget, GError **error)
{
    Hoard *hoard = filler->agent->hoard;
    agent_catch_up(filler->agent);
    hoard_begin(hoard);
    g_auto(GStrv) held = open_files_held_paths(hoard);
    g_auto(GStrv) pins = pins_list(hoard);
    g_auto(GStrv) misses = misses_wanted(hoard);
    PlanRequest request = {.now_us = g_get_real_time(),
                           .budget = budget != NULL ? *budget : hoard->budget,
                           .held = (const char *const *)held,
                           .pins = (const char *const *)pins,
                           .misses = (const char *const *)misses};
    int number = hoard_commit(hoard, 0);
    g_autoptr(Plan) plan = NULL;
    if (number == 0) {
        Catalog *catalog = request.catalog = index_catalog_new(hoard);
        FEATURES_CALL(before_plan, filler->agent, &request);
        plan = historian_plan(filler->agent->historian, &request);
        FEATURES_CALL(after_plan, filler->agent, &request, plan);
        number = index_catalog_free(catalog);
        routine_run_within(filler->tidying, TIDY_DELAY);
    }
    if (number == 0)
        return g_steal_pointer(&plan);
    fail_filling(error, number);
    return NULL;
}

static Plan *run(Filler *filler, FillOptions options, const Progress *progress, FillResult *result,
                 GError **error)
{
    Hoard *hoard = filler->agent->hoard;
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&filler->turn);
    progress_report(progress, "planning", 0, 0);
    g_autoptr(Plan) plan = filler_plan(filler, error);
    if (plan == NULL)
        return NULL;
    int number = fill_hoard(hoard, plan, options, progress, result);
    if (number == 0)
        number = delegates_fill(filler->agent, plan, options, progress, result);
    hoard_begin(hoard);
    routine_run_within(filler->tidying, TIDY_DELAY);
    misses_settle(hoard);
    number = hoard_commit(hoard, number);
    /* The lid may close next, and the battery run out. */
    if (number == 0 && result->fetched_files > 0 && !options.is_dry_run)
        number = hoard_sync_disk();
    if (number == 0)
        return g_steal_pointer(&plan);
    fail_filling(error, number);
    return NULL;
}

static void cancel_background(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    g_cancellable_cancel(filler->background);
}

static void begin_foreground(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    filler->people_waiting++;
    filler->has_stood_back |= filler->background != NULL;
    g_cancellable_cancel(filler->background);
}

static void end_foreground(Filler *filler)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    if (--filler->people_waiting == 0 && filler->has_stood_back) {
        filler->has_stood_back = FALSE;
        filler_run_soon(filler);
    }
}

Plan *filler_fill(Filler *filler, FillOptions options, const Progress *progress, FillResult *result,
                  GError **error)
{
    begin_foreground(filler);
    Plan *plan = run(filler, options, progress, result, error);
    end_foreground(filler);
    return plan;
}

/* Returns whether there is anything to do. */
static gboolean choose_awaited(Agent *agent, FillOptions *options)
{
    Hoard *hoard = agent->hoard;
    gboolean is_connected = delegates_are_usable(agent);
    hoard_begin(hoard);
    options->pins_only = !misses_settle(hoard);
    gboolean has_work =
        !options->pins_only || hoard_used_bytes(hoard) > hoard->budget || projects_have_pin(agent);
    g_auto(GStrv) pins = pins_list(hoard);
    for (char **pin = pins; !has_work && *pin != NULL; pin++)
        has_work = readiness_of(hoard, *pin).absent_files > 0;
    for (guint i = 0; i < hoard->locations->len; i++)
        is_connected |= location_is_connected(hoard->locations->pdata[i]);
    return hoard_commit(hoard, 0) == 0 && has_work && is_connected;
}

gboolean filler_fetch_awaited(Filler *filler, const Progress *progress, GError **error)
{
    FillOptions options = {0};
    if (!choose_awaited(filler->agent, &options))
        return TRUE;
    g_auto(FillResult) result = {0};
    g_autoptr(Plan) plan = filler_fill(filler, options, progress, &result, error);
    return plan != NULL;
}

gboolean filler_fetch_pins(Filler *filler, gboolean evicts_offline, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(filler);
    Progress progress = announcer_progress(filler->agent->announcer, cancellable);
    FillOptions options = {.pins_only = TRUE, .evicts_offline = evicts_offline};
    g_auto(FillResult) result = {0};
    g_autoptr(Plan) plan = filler_fill(filler, options, &progress, &result, error);
    return plan != NULL;
}

gboolean filler_sync_sources(Filler *filler, const Progress *progress, GError **error)
{
    g_autoptr(GPtrArray) locations = locations_list(filler->agent->hoard);
    for (guint i = 0; i < locations->len; i++) {
        int number = monitor_sync(locations->pdata[i], progress);
        if (number != 0 && number != ENETDOWN)
            return fail_filling(error, number);
    }
    int number = delegates_refresh(filler->agent, progress);
    return number == 0 || fail_filling(error, number);
}

/* Returns FALSE if the run must wait, and sees to it that it comes later. */
static gboolean begin_background(Filler *filler, GCancellable *cancellable)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&filler->lock);
    GTimeSpan rest = filler->rest_until - g_get_monotonic_time();
    if (filler->people_waiting > 0)
        filler->has_stood_back = TRUE;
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
        filler->rest_until =
            g_get_monotonic_time() + MIN(RARITY_IN_VAIN * time_in_vain, LONGEST_REST);
    filler->background = NULL;
}

static void run_in_background(gpointer data)
{
    Filler *filler = data;
    gint64 start = g_get_monotonic_time();
    FillOptions options = {0};
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_auto(FillResult) result = {0};
    if (!begin_background(filler, cancellable))
        return;
    gboolean tops_up = g_atomic_int_get(&filler->wants_top_up);
    if (!g_atomic_int_get(&filler->is_held) &&
        (tops_up || choose_awaited(filler->agent, &options))) {
        g_autoptr(Plan) plan = run(filler, options, &(Progress){cancellable}, &result, NULL);
        if (tops_up && !g_cancellable_is_cancelled(cancellable))
            g_atomic_int_set(&filler->wants_top_up, FALSE);
    }
    gboolean was_in_vain = result.fetched_files + result.evicted_files == 0;
    end_background(filler, was_in_vain ? g_get_monotonic_time() - start : 0);
}

/* A plan is large and brief, and malloc would keep its pages for good. */
static void give_back_memory(gpointer data)
{
    hoard_shed_caches(((Agent *)data)->hoard);
    malloc_trim(0);
}

Filler *filler_new(Agent *agent)
{
    Filler *filler = g_new0(Filler, 1);
    filler->agent = agent;
    filler->foreground = g_cancellable_new();
    filler->routine = routine_new("filler", run_in_background, filler);
    filler->tidying = routine_new("tidying", give_back_memory, agent);
    g_mutex_init(&filler->turn);
    g_mutex_init(&filler->lock);
    return filler;
}

void filler_stop(Filler *filler)
{
    routine_stop(filler->tidying);
    /* For good: a run that began just now could keep a stuck tool going. */
    begin_foreground(filler);
    routine_stop(filler->routine);
}

void filler_free(Filler *filler)
{
    routine_free(filler->routine);
    routine_free(filler->tidying);
    g_object_unref(filler->foreground);
    g_mutex_clear(&filler->turn);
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
