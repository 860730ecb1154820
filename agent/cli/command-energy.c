#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/size.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/duration.h"
#include "cli/figures.h"
#include "cli/trace-input.h"
#include "lab/energy/miss-log.h"

#define DEFAULT_THRESHOLDS "5,10,30,120"

static const Figure FIGURES[] = {
    {"spin_down_seconds", N_("Spin-down (s)"), FIGURE_NUMBER},
    {"spin_ups", N_("Spin-ups"), FIGURE_COUNT},
    {"idle_seconds", N_("Idle (s)"), FIGURE_NUMBER},
    {"runtime_disruptive", N_("Runtime, disruptive"), FIGURE_SHARE},
    {"runtime_non_disruptive", N_("Non-disruptive"), FIGURE_SHARE},
    {NULL},
};

typedef struct {
    TraceInput input;
    char *device;
    GStrv settings;
    char *thresholds;
    char *policy;
    char *period;
    char *budget;
    char *duration;
} Request;

static void request_clear(Request *request)
{
    trace_input_clear(&request->input);
    g_strfreev(request->settings);
    char *texts[] = {request->device, request->thresholds, request->policy,
                     request->period, request->budget,     request->duration};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean read_number(const char *text, double *number)
{
    char *end = NULL;
    *number = g_ascii_strtod(text, &end);
    return end != text && *end == '\0' && *number >= 0 && *number <= 1e6;
}

static gboolean choose_device(const Request *request, Device *device, GError **error)
{
    const Device *profile = device_find(request->device != NULL ? request->device : "laptop");
    if (profile == NULL)
        return fail_usage(error, _("The device must be one of %s."), DEVICE_NAMES);
    *device = *profile;
    for (char **setting = request->settings; setting != NULL && *setting != NULL; setting++) {
        g_auto(GStrv) sides = g_strsplit(*setting, "=", 2);
        double *figure = g_strv_length(sides) == 2 ? device_figure(device, sides[0]) : NULL;
        if (figure == NULL || !read_number(g_strdelimit(sides[1], ",", '.'), figure))
            return fail_usage(error, _("Write --set as NAME=NUMBER. The names are %s."),
                              DEVICE_FIGURES);
    }
    return device->draw_watts >= 0.001 || fail_usage(error, _("The device must draw some power."));
}

/* Plain numbers are seconds. */
static gboolean read_seconds(const char *text, GTimeSpan *span_us, GError **error)
{
    double seconds = 0;
    if (!read_number(text, &seconds))
        return duration_parse(text, span_us, error);
    *span_us = (GTimeSpan)(seconds * G_TIME_SPAN_SECOND);
    return TRUE;
}

static gboolean choose_thresholds(const Request *request, GArray *thresholds, GError **error)
{
    gboolean is_given = request->thresholds != NULL && *request->thresholds != '\0';
    g_auto(GStrv) words = g_strsplit(is_given ? request->thresholds : DEFAULT_THRESHOLDS, ",", -1);
    g_array_set_size(thresholds, g_strv_length(words));
    for (guint i = 0; i < thresholds->len; i++)
        if (!read_seconds(g_strstrip(words[i]), &g_array_index(thresholds, GTimeSpan, i), error))
            return FALSE;
    return TRUE;
}

static gboolean choose_hoard(const Request *request, const char *trace, SimulationOptions *options,
                             GError **error)
{
    Policy policy = POLICY_HOARDER;
    if (request->policy != NULL && !policy_from_name(request->policy, &policy))
        return fail_usage(error, _("There is no such policy. “hoarder help simulate” lists them."));
    options->policies = POLICY_BIT(policy);
    options->period_us = G_TIME_SPAN_DAY;
    if (request->period != NULL && !duration_parse(request->period, &options->period_us, error))
        return FALSE;
    if (options->period_us < G_TIME_SPAN_MINUTE)
        return fail_usage(error, _("A period must last at least a minute."));
    if (request->budget == NULL)
        return trace != NULL || history_get_budget(&options->budget, error);
    return (size_parse(request->budget, 0, &options->budget, NULL) && options->budget > 0) ||
           fail_usage(error, _("Give --budget a size, such as 20G."));
}

static double to_seconds(GTimeSpan span_us)
{
    return (double)span_us / G_TIME_SPAN_SECOND;
}

static void put_cost(GVariantDict *record, const char *kind, Cost cost)
{
    const char *names[] = {"joules", "runtime", "versus_spinning", "minutes"};
    double values[] = {cost.extra_joules, cost.runtime, cost.versus_spinning, cost.runtime_minutes};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *key = g_strconcat(names[i], "_", kind, NULL);
        g_variant_dict_insert(record, key, "d", values[i]);
    }
}

static GVariant *sum_up(const MissLog *log, const Device *device, const GArray *thresholds,
                        double active_seconds)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    Disk disk = {0};
    for (guint i = 0; i < thresholds->len; i++) {
        disk = miss_log_replay(log, g_array_index(thresholds, GTimeSpan, i));
        g_auto(GVariantDict) record = G_VARIANT_DICT_INIT(NULL);
        g_variant_dict_insert(&record, "spin_down_seconds", "d", to_seconds(disk.threshold_us));
        g_variant_dict_insert(&record, "spin_ups", "t", disk.spin_ups);
        g_variant_dict_insert(&record, "idle_seconds", "d", to_seconds(disk.idle_us));
        put_cost(&record, "disruptive", disk_cost(&disk, device, active_seconds, TRUE));
        put_cost(&record, "non_disruptive", disk_cost(&disk, device, active_seconds, FALSE));
        g_variant_builder_add_value(&list, g_variant_dict_end(&record));
    }
    return g_variant_ref_sink(g_variant_new_parsed(
        "{'device': <%s>, 'misses': <%t>, 'missed_bytes': <%t>, 'active_seconds': <%d>,"
        " 'battery_minutes': <%d>, 'spinning_runtime': <%d>, 'thresholds': <%@aa{sv}>}",
        device->name, disk.misses, disk.bytes, active_seconds, device_minutes(device),
        device_spinning_runtime(device), g_variant_builder_end(&list)));
}

static void print_answer(GVariant *answer, const Device *device, GTimeSpan active_us)
{
    g_autofree char *misses = describe_count(answer, "misses");
    g_autofree char *bytes = describe_size(answer, "missed_bytes");
    g_autofree char *active = duration_describe(active_us);
    g_autoptr(GVariant) records = field_list(answer, "thresholds");
    g_print(_("Misses in %s of use: %s (%s).\n"), active, misses, bytes);
    g_print(_("The device “%s” runs for %.0f minutes without a disk, and for %.1f%% of that with "
              "one that never stops.\n"),
            device->name, device_minutes(device), 100 * device_spinning_runtime(device));
    g_print("\n");
    figures_print(FIGURES, records, 0, G_MAXSIZE);
}

static gboolean estimate(Invocation *invocation, Request *request, GError **error)
{
    const char *trace = invocation->operands[0];
    Device device = {0};
    SimulationOptions options = simulation_defaults;
    g_autoptr(GArray) thresholds = g_array_new(FALSE, TRUE, sizeof(GTimeSpan));
    GTimeSpan active_us = 0;
    if (!choose_device(request, &device, error) || !choose_thresholds(request, thresholds, error) ||
        (request->duration != NULL && !read_seconds(request->duration, &active_us, error)) ||
        !choose_hoard(request, trace, &options, error))
        return FALSE;
    if (request->duration != NULL && active_us == 0)
        return fail_usage(error, _("The duration must be more than 0."));
    g_autoptr(MissLog) log = miss_log_new(&options);
    if (!trace_input_read(&request->input, trace, miss_log_add, log, error))
        return FALSE;
    miss_log_finish(log);
    if (miss_log_active_us(log) == 0)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("No file was used, so there is nothing to estimate."));
    if (active_us == 0)
        active_us = miss_log_active_us(log);
    g_autoptr(GVariant) answer = sum_up(log, &device, thresholds, to_seconds(active_us));
    if (!invocation_print_json(invocation, answer))
        print_answer(answer, &device, active_us);
    return TRUE;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_auto(Request) request = {0};
    const GOptionEntry options[] = {
        {"device", 0, 0, G_OPTION_ARG_STRING, &request.device, N_("The machine and disk (laptop)"),
         DEVICE_NAMES},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &request.settings,
         N_("Change one of the device's figures"), N_("NAME=NUMBER")},
        {"spin-down", 0, 0, G_OPTION_ARG_STRING, &request.thresholds,
         N_("How long the disk idles before it stops (5,10,30,120)"), N_("SECONDS,…")},
        {"policy", 0, 0, G_OPTION_ARG_STRING, &request.policy, N_("What fills the hoard (hoarder)"),
         N_("NAME")},
        {"period", 0, 0, G_OPTION_ARG_STRING, &request.period,
         N_("How often the hoard is filled (1d)"), N_("TIME")},
        {"budget", 0, 0, G_OPTION_ARG_STRING, &request.budget,
         N_("The budget to try (yours, or a tenth of a trace's files)"), N_("SIZE")},
        {"duration", 0, 0, G_OPTION_ARG_STRING, &request.duration,
         N_("How long the machine was in use, if you know"), N_("TIME")},
        TRACE_INPUT_OPTIONS(&request.input),
        G_OPTION_ENTRY_NULL,
    };
    return invocation_parse(invocation, options, error) && estimate(invocation, &request, error);
}

const Command command_energy = {"energy",
                                run,
                                0,
                                1,
                                N_("[TRACE]"),
                                N_("Estimate what misses on a sleeping disk cost the battery"),
                                "--device usb-disk --set draw_watts=6\n"
                                "session.tsv --device zaurus --spin-down 5,10"};
