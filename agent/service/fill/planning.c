#include "service/fill/planning.h"

#include <malloc.h>

#include "base/routine.h"
#include "hoard/index/catalog.h"
#include "hoard/index/misses.h"
#include "hoard/index/pins.h"
#include "hoard/local/open-files.h"
#include "service/core/errors.h"

#define TRIM_DELAY (3 * G_TIME_SPAN_SECOND)

struct Planning {
    Core *core;
    Listeners listeners;
    Routine *trimming;
};

/* A plan is large and brief, and malloc would keep its pages for good. */
static void trim_memory(gpointer hoard)
{
    hoard_shed_caches(hoard);
    malloc_trim(0);
}

Planning *planning_new(Core *core)
{
    Planning *planning = g_new0(Planning, 1);
    planning->core = core;
    planning->trimming = routine_new("memory-trim", trim_memory, core->hoard);
    return planning;
}

void planning_listen(Planning *planning, const PlanListener *listener, gpointer user_data)
{
    listeners_add(&planning->listeners, listener, user_data);
}

void planning_stop(Planning *planning)
{
    routine_stop(planning->trimming);
}

void planning_free(Planning *planning)
{
    routine_free(planning->trimming);
    listeners_clear(&planning->listeners);
    g_free(planning);
}

Plan *planning_make_plan(Planning *planning, GError **error)
{
    return planning_make_plan_within(planning, NULL, error);
}

Plan *planning_make_plan_within(Planning *planning, const guint64 *budget, GError **error)
{
    Hoard *hoard = planning->core->hoard;
    core_catch_up(planning->core);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(GStrv) held = open_files_held_paths(hoard);
    g_auto(GStrv) pins = pins_list(hoard);
    g_auto(GStrv) misses = misses_wanted(hoard);
    PlanRequest request = {.now_us = g_get_real_time(),
                           .budget = budget != NULL ? *budget : hoard->budget,
                           .held = (const char *const *)held,
                           .pins = (const char *const *)pins,
                           .misses = (const char *const *)misses};
    if (!commit_update(&transaction, error))
        return NULL;

    Catalog *catalog = request.catalog = index_catalog_new(hoard);
    LISTENERS_CALL(&planning->listeners, PlanListener, before_plan, &request);
    g_autoptr(Plan) plan = history_plan(planning->core->history, &request);
    LISTENERS_CALL(&planning->listeners, PlanListener, after_plan, &request);
    Result result = index_catalog_free(catalog);
    planning_trim_memory_soon(planning);
    if (result_is_ok(result))
        return g_steal_pointer(&plan);
    fail_filling(error, result);
    return NULL;
}

gboolean planning_has_further_pins(Planning *planning)
{
    for (Listener *listener = listeners_first(&planning->listeners); listener != NULL;
         listener = listeners_next(listener)) {
        const PlanListener *funcs = listener->funcs;
        if (funcs->has_pins != NULL && funcs->has_pins(listener->user_data))
            return TRUE;
    }
    return FALSE;
}

void planning_trim_memory_soon(Planning *planning)
{
    routine_run_within(planning->trimming, TRIM_DELAY);
}
