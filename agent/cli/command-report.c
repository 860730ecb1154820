#include "config.h"

#include <glib/gi18n.h>
#include <stdio.h>

#include "base/error.h"
#include "base/path.h"
#include "base/size.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/report-page.h"
#include "cli/trace-input.h"
#include "lab/study/study.h"

#define DEFAULT_OUTPUT "hoarder-report.html"

static GVariant *investigate(TraceInput *input, const char *trace, const char *size,
                             gboolean has_all, GError **error)
{
    if (trace == NULL && size == NULL && !has_all)
        return agent_call("GetInsights", NULL, error);
    guint64 budget = 0;
    if (size != NULL && (!size_parse(size, 0, &budget, NULL) || budget == 0)) {
        fail_usage(error, _("Give --budget a size, such as 20G."));
        return NULL;
    }
    if (trace == NULL && size == NULL && !history_get_budget(&budget, error))
        return NULL;
    g_autoptr(Study) study =
        study_new(has_all ? POLICIES_ALL : simulation_defaults.policies, budget, 0);
    if (!trace_input_read(input, trace, study_add, study, error))
        return NULL;
    return g_variant_ref_sink(study_finish(study));
}

static gboolean save(Invocation *invocation, GVariant *insights, const GString *page,
                     const char *output, GError **error)
{
    g_autofree char *path = argument_to_path(output, error);
    if (path == NULL || !g_file_set_contents_full(path, page->str, (gssize)page->len,
                                                  G_FILE_SET_CONTENTS_CONSISTENT, 0600, error))
        return FALSE;
    g_auto(GVariantDict) fields = G_VARIANT_DICT_INIT(insights);
    g_variant_dict_insert(&fields, "path", "^ay", path);
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_dict_end(&fields));
    if (invocation_print_json(invocation, answer))
        return TRUE;
    g_auto(GStrv) sentences = report_page_summary(insights);
    for (char **sentence = sentences; *sentence != NULL; sentence++)
        g_print("%s\n", *sentence);
    g_autofree char *shown = path_display(path);
    g_print(_("The report is in %s.\n"), shown);
    return TRUE;
}

static gboolean is_same_file(const char *first, const char *second)
{
    g_autofree char *real_first = realpath(first, NULL);
    g_autofree char *real_second = realpath(second, NULL);
    return real_first != NULL && g_strcmp0(real_first, real_second) == 0;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_auto(TraceInput) input = {0};
    g_autofree char *given_output = NULL;
    g_autofree char *size = NULL;
    gboolean has_all = FALSE;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &given_output,
         N_("Where to write the page (hoarder-report.html); - prints it"), N_("FILE")},
        {"budget", 0, 0, G_OPTION_ARG_STRING, &size,
         N_("The budget to try (yours, or a tenth of a trace's files)"), N_("SIZE")},
        {"all-policies", 0, 0, G_OPTION_ARG_NONE, &has_all,
         N_("Compare with every policy, and not LRU alone")},
        TRACE_INPUT_OPTIONS(&input),
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    const char *trace = invocation->operands[0];
    const char *output = given_output != NULL ? given_output : DEFAULT_OUTPUT;
    gboolean is_printed = g_str_equal(output, "-");
    if (is_printed && invocation->json)
        return fail_usage(error, _("A page is not JSON. Leave out --json, or name a file."));
    if (trace != NULL && is_same_file(trace, output))
        return fail_usage(error, _("The report would replace the trace. Name another file."));
    g_autoptr(GVariant) insights = investigate(&input, trace, size, has_all, error);
    if (insights == NULL)
        return FALSE;
    if (field_count(insights, "accesses") == 0)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("No file was used, so there is nothing to report."));

    g_autofree char *name = trace != NULL ? g_path_get_basename(trace) : NULL;
    g_autofree char *subject = path_display(name != NULL ? name : _("your history"));
    g_autoptr(GString) page = report_page_write(insights, subject);
    if (!is_printed)
        return save(invocation, insights, page, output, error);
    (void)fwrite(page->str, 1, page->len, stdout);
    return TRUE;
}

const Command command_report = {"report",
                                run,
                                0,
                                1,
                                N_("[TRACE]"),
                                N_("Plot what Hoarder gains, on a trace or your history"),
                                "--output gains.html\n"
                                "work.tsv --all-policies --budget 2G"};
