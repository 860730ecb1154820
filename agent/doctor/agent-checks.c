/* The checks that read the agent's status. */
#include "config.h"

#include <glib/gi18n.h>
#include <sys/statvfs.h>

#include "base/dirs.h"
#include "doctor/findings.h"
#include "rescue/rescue.h"

/* With less, a saved document may not fit. */
#define LEAST_FREE_BYTES (G_GUINT64_CONSTANT(100) << 20)
#define LEAST_MARK_LIMIT 65536

static guint64 count_of(GVariant *record, const char *key)
{
    guint64 count = 0;
    if (record != NULL)
        g_variant_lookup(record, key, "t", &count);
    return count;
}

static const char *text_of(GVariant *record, const char *key)
{
    const char *text = "";
    g_variant_lookup(record, key, "&s", &text);
    return text;
}

static char *size_text(guint64 bytes)
{
    return g_format_size_full(bytes, G_FORMAT_SIZE_IEC_UNITS);
}

void check_disk(GArray *findings, GVariant *status)
{
    g_autofree char *folder = dirs_data_path("");
    struct statvfs disk;
    if (statvfs(folder, &disk) != 0 && statvfs(g_get_home_dir(), &disk) != 0)
        disk = (struct statvfs){0};
    guint64 free_bytes = (guint64)disk.f_bavail * disk.f_frsize;
    guint64 budget = count_of(status, "budget_bytes");
    guint64 room = free_bytes + count_of(status, "hoard_bytes");
    g_autofree char *free_text = size_text(free_bytes);
    g_autofree char *budget_text = size_text(budget);
    g_autofree char *room_text = size_text(room);
    g_autofree char *pinned_text = size_text(count_of(status, "pinned_bytes"));
    const char *lower = _("Free some space, or lower the budget with “hoarder budget SIZE”.");

    if (free_bytes < LEAST_FREE_BYTES)
        findings_add(findings, "disk", VERDICT_PROBLEM, lower,
                     _("The disk has only %s free, so saving in a view may fail."), free_text);
    else if (budget > room)
        findings_add(findings, "disk", VERDICT_ADVICE, lower,
                     _("The budget is %s, but the disk has room for only %s."), budget_text,
                     room_text);
    else
        findings_add(findings, "disk", VERDICT_OK, NULL, _("The disk has %s free."), free_text);
    if (count_of(status, "pinned_bytes") > budget)
        findings_add(findings, "disk", VERDICT_ADVICE, _("Raise the budget, or unpin something."),
                     _("The pins need %s of a budget of %s, so nothing else is hoarded."),
                     pinned_text, budget_text);
}

void check_marks(GArray *findings, GVariant *status)
{
    g_autoptr(GVariant) observer = g_variant_lookup_value(status, "observer", NULL);
    gulong marked = count_of(observer, "directories");
    gulong unmarked = count_of(observer, "unwatched");
    gulong overflows = count_of(observer, "dropped");
    if (unmarked > 0) {
        g_autofree char *remedy = g_strdup_printf(
            _("If you can read them, the limit on marks is reached. Run “sudo sysctl %s=%lu”, and "
              "restart the agent."),
            g_str_equal(text_of(observer, "mode"), "inotify") ? "fs.inotify.max_user_watches"
                                                              : "fs.fanotify.max_user_marks",
            MAX(4 * (marked + unmarked), LEAST_MARK_LIMIT));
        findings_add(
            findings, "marks", VERDICT_ADVICE, remedy,
            ngettext("%lu folder is not observed.", "%lu folders are not observed.", unmarked),
            unmarked);
    } else {
        findings_add(findings, "marks", VERDICT_OK, NULL,
                     ngettext("%lu folder is observed.", "%lu folders are observed.", marked),
                     marked);
    }
    gboolean is_paused = FALSE;
    if (g_variant_lookup(status, "paused", "b", &is_paused) && is_paused)
        findings_add(findings, "marks", VERDICT_ADVICE, _("Run “hoarder resume”."),
                     _("Learning is paused, so the hoard does not follow your work."));
    if (overflows > 0)
        findings_add(findings, "marks", VERDICT_ADVICE,
                     _("Leave out busy folders with “hoarder exclude DIR”."),
                     _("Accesses came faster than they could be read, and some were not learned."));
}

static const char *source_remedy(GVariant *location)
{
    if (*text_of(location, "tool") != '\0')
        return _("Mend what the tool complains of, then run “hoarder sync”.");
    if (g_str_equal(text_of(location, "state"), "connected"))
        return _("Mend that, then run “hoarder add” again with the same name and source.");
    return _("Hoarded files still open. Mount the source again, or check its server. If what is "
             "mounted now is right, run “hoarder add” again with the same name and source.");
}

void check_sources(GArray *findings, GVariant *status)
{
    gboolean is_by_choice = FALSE;
    g_variant_lookup(status, "offline_by_choice", "b", &is_by_choice);
    g_autoptr(GVariant) locations = g_variant_lookup_value(status, "locations", NULL);
    gsize count = g_variant_n_children(locations);
    if (is_by_choice)
        findings_add(findings, "sources", VERDICT_ADVICE, _("Run “hoarder online”."),
                     _("Hoarder is offline by choice, so no source is checked."));
    else if (count == 0)
        findings_add(findings, "sources", VERDICT_ADVICE, _("Run “hoarder add NAME SOURCE”."),
                     _("There are no locations yet."));
    for (gsize i = 0; !is_by_choice && i < count; i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        const char *name = text_of(location, "name");
        const char *problem = text_of(location, "problem");
        if (*problem != '\0')
            findings_add(findings, "sources", VERDICT_PROBLEM, source_remedy(location), "“%s”: %s",
                         name, problem);
        else if (*text_of(location, "advice") != '\0')
            findings_add(findings, "sources", VERDICT_ADVICE, text_of(location, "advice"),
                         _("“%s” is connected, but its mount may show what is out of date."), name);
        else
            findings_add(findings, "sources", VERDICT_OK, NULL, _("“%s” is connected."), name);
    }
}

void check_copies(GArray *findings, GVariant *answer, const GError *failure)
{
    const char *remedy = _("Run “hoarder prepare” while the source is in reach. If it happens "
                           "again, have the local disk checked.");
    gulong damaged = count_of(answer, "damaged_copies");
    if (answer == NULL)
        findings_add(findings, "copies", VERDICT_PROBLEM, failure->message,
                     _("The hoarded copies could not be checked."));
    else if (damaged > 0)
        findings_add(findings, "copies", VERDICT_ADVICE, remedy,
                     ngettext("%lu hoarded copy was damaged on the local disk, and was discarded.",
                              "%lu hoarded copies were damaged on the local disk, and were "
                              "discarded.",
                              damaged),
                     damaged);
    else
        findings_add(findings, "copies", VERDICT_OK, NULL,
                     _("The hoarded copies that were checked are whole."));
}

/* Counted here, since there may be no agent. Returns whether no saved work is waiting. */
static gboolean check_stranded(GArray *findings, GVariant *status)
{
    g_auto(GStrv) served = rescue_served_locations(status);
    RescueCounts counts = rescue_count((const char *const *)served);
    gulong count = counts.stranded;
    gulong unfinished = counts.unfinished;
    if (count > 0)
        findings_add(findings, "changes", VERDICT_ADVICE,
                     served != NULL ? _("Save your work with “hoarder rescue --move DIR”.")
                                    : _("If the agent does not start, save your work with "
                                        "“hoarder rescue DIR”."),
                     ngettext("%lu file of your work is waiting, and nothing is sending it.",
                              "%lu files of your work are waiting, and nothing is sending them.",
                              count),
                     count);
    if (unfinished > 0)
        findings_add(findings, "changes", VERDICT_ADVICE,
                     _("Run “hoarder rescue --move DIR”, and see if you want anything of it."),
                     ngettext("%lu unfinished file was set aside: its program never saved it.",
                              "%lu unfinished files were set aside: their programs never saved "
                              "them.",
                              unfinished),
                     unfinished);
    return served != NULL && count == 0;
}

void check_changes(GArray *findings, GVariant *status)
{
    gboolean is_all_known = check_stranded(findings, status);
    gulong unsent = count_of(status, "pending_changes");
    gulong conflicts = count_of(status, "conflicts");
    if (unsent > 0)
        findings_add(findings, "changes", VERDICT_ADVICE,
                     _("Run “hoarder sync”. If any stays, “hoarder changes” says why."),
                     ngettext("%lu change is unsent.", "%lu changes are unsent.", unsent), unsent);
    if (conflicts > 0)
        findings_add(findings, "changes", VERDICT_ADVICE,
                     _("See “hoarder conflicts”, and choose with “hoarder resolve”."),
                     ngettext("%lu conflict waits.", "%lu conflicts wait.", conflicts), conflicts);
    if (is_all_known && unsent + conflicts == 0)
        findings_add(findings, "changes", VERDICT_OK, NULL, _("No change is unsent."));
}

void check_investigators(GArray *findings, GVariant *status)
{
    g_autoptr(GVariant) investigators = g_variant_lookup_value(status, "investigators", NULL);
    for (gsize i = 0; investigators != NULL && i < g_variant_n_children(investigators); i++) {
        g_autoptr(GVariant) investigator = g_variant_get_child_value(investigators, i);
        const char *problem = text_of(investigator, "problem");
        if (*problem != '\0')
            findings_add(findings, "investigators", VERDICT_ADVICE,
                         _("Mend or remove that investigator. Projects are found without it."),
                         "%s", problem);
    }
}

void check_control_file(GArray *findings, GVariant *status)
{
    g_autofree const char **problems = NULL;
    g_variant_lookup(status, "control_problems", "^a&s", &problems);
    for (gsize i = 0; problems != NULL && problems[i] != NULL; i++)
        findings_add(findings, "control", VERDICT_PROBLEM, _("Mend that in the control file."),
                     "%s", problems[i]);
}
