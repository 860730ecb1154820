#include "service/api/filling.h"

#include "base/log.h"
#include "base/path.h"
#include "base/size.h"
#include "hoard/index/transaction.h"
#include "service/bus/dict.h"
#include "service/fill/refresh.h"
#include "service/query/readiness-report.h"
#include "service/query/source-path.h"

/* Besides the copies that show a change, each check reads some that it has not read for long. */
#define PREPARE_CHECK_AGE G_TIME_SPAN_DAY
#define PREPARE_CHECK_TIME G_TIME_SPAN_SECOND
#define ASKED_CHECK_TIME (10 * G_TIME_SPAN_SECOND)

static gboolean on_get_plan(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                            const FillingApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *root = source_path_of_location(api->core->hoard, api->delegates, name, &error);
    g_autoptr(Plan) plan = root != NULL ? planning_make_plan(api->planning, &error) : NULL;
    if (plan == NULL)
        return reply(call, NULL, error);
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        const char *below = path_below(file->path, root);
        if (file->is_chosen && below != NULL)
            g_ptr_array_add(paths, (char *)below);
    }
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_path(&dict, "root", root);
    g_variant_dict_insert_value(
        &dict, "files",
        g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len));
    return reply(call, g_variant_dict_end(&dict), NULL);
}

static gboolean on_get_outlook(HoarderAgent *bus, GDBusMethodInvocation *call, guint64 budget,
                               const FillingApi *api)
{
    g_autoptr(GError) error = NULL;
    guint64 trial = MIN(budget, G_MAXINT64);
    GVariant *preview = readiness_report_preview(api->status, api->planning, api->filler,
                                                 trial != 0 ? &trial : NULL, &error);
    return reply(call, preview, error);
}

static GVariant *prepare(const FillingApi *api, gboolean is_dry_run, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->core->signals, cancellable);
    Hoard *hoard = api->core->hoard;
    if (!is_dry_run &&
        !(refresh_check_copies(hoard, PREPARE_CHECK_AGE, PREPARE_CHECK_TIME, &progress, error) &&
          refresh_all(hoard, api->delegates, &progress, error)))
        return NULL;
    core_catch_up(api->core);
    investigation_await_all(api->investigation, cancellable);
    FillOptions options = {.is_dry_run = is_dry_run, .lets_tools_drop = TRUE, .wants_newest = TRUE};
    g_auto(FillResult) filled = {0};
    g_autoptr(Plan) plan = filler_fill(api->filler, options, &progress, &filled, error);
    GVariant *report =
        plan != NULL ? readiness_report_fill(api->status, plan, &filled, is_dry_run, error) : NULL;
    return report != NULL ? g_variant_ref_sink(report) : NULL;
}

static gboolean on_prepare(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_dry_run,
                           const FillingApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) result = prepare(api, is_dry_run, &error);
    if (result != NULL && !is_dry_run)
        signals_send_notice(api->core->signals, "ready", result);
    return reply(call, result, error);
}

static gboolean on_check_copies(HoarderAgent *bus, GDBusMethodInvocation *call,
                                const FillingApi *api)
{
    Hoard *hoard = api->core->hoard;
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    if (!refresh_check_copies(hoard, 0, ASKED_CHECK_TIME, &(Progress){cancellable}, &error))
        return reply(call, NULL, error);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    put_count(&dict, "damaged_copies", hoard->damaged_copies);
    transaction_clear(&transaction);
    return reply(call, g_variant_dict_end(&dict), NULL);
}

static gboolean on_cancel(HoarderAgent *bus, GDBusMethodInvocation *call, const FillingApi *api)
{
    filler_cancel(api->filler);
    return reply(call, NULL, NULL);
}

static gboolean set_budget(const FillingApi *api, const char *size, GError **error)
{
    guint64 budget = 0;
    if (!size_parse(size, hoard_disk_bytes(), &budget, error) ||
        !hoard_set_budget(api->core->hoard, budget, error))
        return FALSE;
    log_event("budget", NULL, NULL, "%" G_GUINT64_FORMAT " bytes", budget);
    gboolean is_filled = filler_fetch_pins(api->filler, TRUE, error);
    filler_run_soon(api->filler);
    return is_filled;
}

static gboolean on_set_budget(HoarderAgent *bus, GDBusMethodInvocation *call, const char *size,
                              const FillingApi *api)
{
    g_autoptr(GError) error = NULL;
    GVariant *status = set_budget(api, size, &error) ? status_describe(api->status, &error) : NULL;
    return reply(call, status, error);
}

void filling_api_add(Bus *bus, const FillingApi *api)
{
    static const BusMethod methods[] = {
        {"handle-get-plan", G_CALLBACK(on_get_plan)},
        {"handle-get-outlook", G_CALLBACK(on_get_outlook)},
        {"handle-prepare", G_CALLBACK(on_prepare)},
        {"handle-check-copies", G_CALLBACK(on_check_copies)},
        {"handle-cancel", G_CALLBACK(on_cancel)},
        {"handle-set-budget", G_CALLBACK(on_set_budget)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
