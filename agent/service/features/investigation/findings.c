#include "service/features/investigation/findings.h"

#include "hoard/index/stored-findings.h"
#include "investigate/investigator.h"
#include "service/core/errors.h"

static GVariant *to_relations(GBytes *bytes)
{
    return g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(FINDING_TYPE), bytes, FALSE));
}

gboolean findings_get(Hoard *hoard, const char *subject, const char *investigator, Finding *finding)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    StoredFinding stored = stored_findings_get(hoard, subject, investigator);
    g_autoptr(GBytes) bytes = stored.relations;
    if (!commit_or_log(&transaction, "reading a finding"))
        return FALSE;
    *finding = (Finding){
        bytes != NULL ? to_relations(bytes) : NULL, {stored.size, stored.modified_us}, stored.time};
    return TRUE;
}

gboolean findings_put(Hoard *hoard, const char *subject, const char *investigator,
                      const Finding *finding)
{
    g_autoptr(GBytes) bytes = g_variant_get_data_as_bytes(finding->relations);
    StoredFinding stored = {finding->stamp.size, finding->stamp.modified_us, finding->time, bytes};
    gboolean is_repository =
        g_str_equal(investigator, BUILT_IN) && investigator_for(subject) == investigate_git;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    stored_findings_put(hoard, subject, investigator, is_repository, &stored);
    return commit_or_log(&transaction, "storing a finding");
}

gboolean findings_drop_subject(Hoard *hoard, const char *subject)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean has_dropped = stored_findings_drop_subject(hoard, subject);
    return commit_or_log(&transaction, "dropping a finding") && has_dropped;
}

gboolean findings_drop_outdated(Hoard *hoard, const char *const *investigators, gint64 before)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean has_dropped = stored_findings_keep_investigators(hoard, investigators);
    has_dropped |= stored_findings_drop_before(hoard, before);
    return commit_or_log(&transaction, "dropping outdated findings") && has_dropped;
}

GStrv findings_repositories(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(GStrv) subjects = stored_findings_list_repositories(hoard);
    return commit_or_log(&transaction, "listing repositories") ? g_steal_pointer(&subjects) : NULL;
}

Relations *findings_relations(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GPtrArray) all = stored_findings_list_relations(hoard);
    if (!commit_or_log(&transaction, "reading the findings"))
        return NULL;
    Relations *relations = relations_new();
    for (guint i = 0; i < all->len; i++) {
        g_autoptr(GVariant) finding = to_relations(all->pdata[i]);
        finding_add_to(finding, relations);
    }
    return relations;
}

void finding_clear(Finding *finding)
{
    g_clear_pointer(&finding->relations, g_variant_unref);
}
