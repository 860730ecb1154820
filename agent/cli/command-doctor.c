#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/table.h"
#include "doctor/findings.h"

static const char *const verdict_names[] = {N_("ok"), N_("advice"), N_("problem")};

static GArray *examine(void)
{
    GArray *findings = findings_new();
    g_autoptr(GError) absence = NULL;
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, &absence);
    if (status != NULL)
        findings_add(findings, "agent", VERDICT_OK, NULL, _("The agent is running."));
    else
        findings_add(findings, "agent", VERDICT_PROBLEM, absence->message,
                     _("The agent does not answer, so marks and sources are not checked."));
    check_fuse(findings);
    check_fanotify(findings);
    check_helper(findings, status);
    if (status != NULL) {
        check_marks(findings, status);
        check_sources(findings, status);
        check_control_file(findings, status);
        check_investigators(findings, status);
        g_autoptr(GError) failure = NULL;
        g_autoptr(GVariant) copies = agent_call("CheckCopies", NULL, &failure);
        check_copies(findings, copies, failure);
    }
    check_changes(findings, status);
    check_disk(findings, status);
    check_databases(findings);
    check_tray(findings);
    return findings;
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GArray) findings = examine();
    g_autoptr(Table) table = table_new("ll");
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{ss}"));
    for (guint i = 0; i < findings->len; i++) {
        const Finding *finding = &g_array_index(findings, Finding, i);
        g_autofree char *text = path_display(finding->text);
        g_autofree char *remedy = path_display(finding->remedy != NULL ? finding->remedy : "");
        invocation->is_partly_done |= finding->verdict == VERDICT_PROBLEM;
        table_add(table, _(verdict_names[finding->verdict]), text);
        if (*remedy != '\0')
            table_add(table, "", remedy);
        g_variant_builder_add_parsed(&described,
                                     "{'check': %s, 'verdict': %s, 'finding': %s, 'remedy': %s}",
                                     finding->check, verdict_names[finding->verdict], text, remedy);
    }
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_builder_end(&described));
    if (!invocation_print_json(invocation, answer))
        table_print(table, "");
    return TRUE;
}

const Command command_doctor = {
    "doctor", run, 0, 0, NULL, N_("Find what is wrong, and how to mend it"), "\n--json"};
