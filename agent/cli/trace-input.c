#include "config.h"

#include "cli/trace-input.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/describe.h"
#include "cli/invocation.h"
#include "cli/spool.h"
#include "lab/traces/lines.h"
#include "lab/traces/writer.h"

typedef struct {
    const char **watched; /* folders whose files are left out; may be NULL */
    const char **sources; /* which a watched folder may hold */
    AccessFunc func;
    gpointer user_data;
} Sieve;

void trace_input_clear(TraceInput *input)
{
    g_free(input->format);
    g_free(input->directory);
    g_free(input->date);
}

static gboolean read_history(AccessFunc func, gpointer user_data, TraceSummary *summary,
                             GError **error)
{
    g_autoptr(Spool) spool = spool_new(error);
    if (spool == NULL)
        return FALSE;
    g_autoptr(GVariant) answer =
        agent_call("ExportHistory", g_variant_new("(^ayb)", spool->path, FALSE), error);
    return answer != NULL && trace_read(spool->path, NULL, func, user_data, summary, error);
}

static gboolean is_in_any(const char *path, const char **folders)
{
    for (; path != NULL && folders != NULL && *folders != NULL; folders++)
        if (path_below(path, *folders) != NULL)
            return TRUE;
    return FALSE;
}

static void sift(const Access *access, gpointer data)
{
    const Sieve *sieve = data;
    if (!is_in_any(access->path, sieve->watched) || is_in_any(access->path, sieve->sources))
        sieve->func(access, sieve->user_data);
}

/* Someone who only watches folders so far is trying Hoarder out on them. */
static gboolean read_sifted_history(TraceInput *input, AccessFunc func, gpointer user_data,
                                    GError **error)
{
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, error);
    if (status == NULL)
        return FALSE;
    g_autoptr(GVariant) locations = field_list(status, "locations");
    g_auto(GStrv) sources = g_new0(char *, g_variant_n_children(locations) + 1);
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        g_variant_lookup(location, "source", "^ay", &sources[i]);
    }
    g_autofree const char **watched = NULL;
    if (!input->with_watched && g_variant_n_children(locations) > 0)
        g_variant_lookup(status, "watched", "^a&ay", &watched);
    return read_history(sift, &(Sieve){watched, (const char **)sources, func, user_data},
                        &input->summary, error);
}

static gboolean read_date(const char *date, gint64 *start_us, GError **error)
{
    g_autofree char *noon = g_strconcat(date, "T12:00:00", NULL);
    g_autoptr(GTimeZone) zone = g_time_zone_new_local();
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(noon, zone);
    if (time == NULL || g_date_time_to_unix(time) <= 0 || g_date_time_get_year(time) >= 3000)
        return fail_usage(error, _("Write --date as YYYY-MM-DD, such as 2024-03-31."));
    *start_us = g_date_time_to_unix(time) * G_TIME_SPAN_SECOND;
    return TRUE;
}

static void warn_of_gaps(const TraceSummary *summary)
{
    if (summary->is_cut)
        g_printerr("hoarder: %s\n", _("The log ends in half a line, which was skipped."));
    if (summary->unresolved > 0)
        g_printerr(ngettext("hoarder: Skipped %u access whose full path is not in the log. For "
                            "relative paths, give --directory.\n",
                            "hoarder: Skipped %u accesses whose full path is not in the log. For "
                            "relative paths, give --directory.\n",
                            summary->unresolved),
                   (guint)summary->unresolved);
}

gboolean trace_input_read_lines(TraceInput *input, Lines *lines, AccessFunc func,
                                gpointer user_data, GError **error)
{
    if (input->format != NULL && !trace_format_exists(input->format))
        return fail_usage(error, _("The format must be one of %s."), TRACE_FORMATS);
    g_autofree char *directory = NULL;
    if (input->directory != NULL) {
        directory = argument_to_path(input->directory, error);
        if (directory == NULL)
            return FALSE;
    }
    TraceOptions options = {input->format, directory};
    if (input->date != NULL && !read_date(input->date, &options.start_us, error))
        return FALSE;
    if (!trace_read_lines(lines, &options, func, user_data, &input->summary, error))
        return FALSE;
    warn_of_gaps(&input->summary);
    return TRUE;
}

gboolean trace_input_read(TraceInput *input, const char *path, AccessFunc func, gpointer user_data,
                          GError **error)
{
    if (path == NULL)
        return read_sifted_history(input, func, user_data, error);
    g_autoptr(Lines) lines = lines_open(path, error);
    return lines != NULL && trace_input_read_lines(input, lines, func, user_data, error);
}

gboolean history_get_budget(guint64 *budget, GError **error)
{
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, error);
    /* To a simulation, 0 is a share of all files. */
    *budget = status != NULL ? MAX(field_count(status, "budget_bytes"), 1) : 0;
    return status != NULL;
}

/* The names of files that were never opened, or were forgotten, are no part of a history. */
static void put_unless_unused(const Access *access, gpointer writer)
{
    if (access->op != ACCESS_EXISTS)
        trace_writer_put(access, writer);
}

gboolean history_export(const char *output, gboolean hashes_names, GError **error)
{
    g_autoptr(Spool) spool = spool_new(error);
    if (spool == NULL)
        return FALSE;
    g_autoptr(TraceWriter) writer = trace_writer_new(spool->file, hashes_names);
    if (!read_history(put_unless_unused, writer, NULL, error) || !spool_flush(spool, error))
        return FALSE;
    g_autoptr(GMappedFile) trace = g_mapped_file_new(spool->path, FALSE, error);
    if (trace == NULL)
        return FALSE;
    const char *text = g_mapped_file_get_contents(trace);
    gsize length = g_mapped_file_get_length(trace);
    if (output != NULL)
        return g_file_set_contents_full(output, text, (gssize)length,
                                        G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
    (void)fwrite(text, 1, length, stdout);
    return TRUE;
}
