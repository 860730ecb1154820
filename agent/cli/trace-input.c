#include "config.h"

#include "cli/trace-input.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "base/fd.h"
#include "cli/agent-link.h"
#include "cli/invocation.h"
#include "lab/traces/lines.h"

void trace_input_clear(TraceInput *input)
{
    g_free(input->format);
    g_free(input->directory);
    g_free(input->date);
}

int spool_open(char **path, GError **error)
{
    g_autofree char *name = NULL;
    int fd = g_file_open_tmp("hoarder-XXXXXX", &name, error);
    if (fd >= 0) {
        unlink(name);
        *path = g_strdup_printf("/proc/%d/fd/%d", getpid(), fd);
    }
    return fd;
}

static gboolean ask_for_history(const char *path, gboolean hashes_names, GError **error)
{
    g_autoptr(GVariant) answer =
        agent_call("ExportHistory", g_variant_new("(^ayb)", path, hashes_names), error);
    return answer != NULL;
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
    g_autofree char *spool_path = NULL;
    auto_fd spool = path == NULL ? spool_open(&spool_path, error) : -1;
    if (path == NULL && (spool < 0 || !ask_for_history(spool_path, FALSE, error)))
        return FALSE;
    g_autoptr(Lines) lines = lines_open(path != NULL ? path : spool_path, error);
    return lines != NULL && trace_input_read_lines(input, lines, func, user_data, error);
}

gboolean history_export(const char *output, gboolean hashes_names, GError **error)
{
    g_autofree char *path = NULL;
    auto_fd spool = spool_open(&path, error);
    if (spool < 0 || !ask_for_history(path, hashes_names, error))
        return FALSE;
    g_autoptr(GMappedFile) trace = g_mapped_file_new_from_fd(spool, FALSE, error);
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
