#include "config.h"

#include "delegate/tool-run.h"

#include <glib/gi18n.h>
#include <sys/wait.h>

#include "base/error.h"
#include "base/path.h"

#define MOST_OUTPUT_BYTES (1 << 30)
#define GRACE_SECONDS 2

static gboolean explain_status(ChildOutcome *outcome, GError **error)
{
    g_autofree char *words =
        path_display(g_strstrip(g_strdelimit(outcome->last_words, "\r\n\t", ' ')));
    if (*words != '\0')
        return fail(error, HOARDER_ERROR_FAILED, "%s", words);
    if (WIFEXITED(outcome->status))
        return fail(error, HOARDER_ERROR_FAILED, _("It ended with status %d."),
                    WEXITSTATUS(outcome->status));
    return fail(error, HOARDER_ERROR_FAILED, _("It was ended by signal %d."),
                WTERMSIG(outcome->status));
}

/* It does not await the end of the output: ssh leaves a process behind that holds the pipes. */
gboolean tool_run(Child child, GString *output, GError **error)
{
    child.is_detached = TRUE;
    child.stderr_use = CHILD_STDERR_KEEP;
    child.most_output_bytes = MOST_OUTPUT_BYTES;
    child.grace_seconds = GRACE_SECONDS;
    ChildOutcome outcome = child_run(&child, output, error);
    switch (outcome.end) {
    case CHILD_NOT_STARTED:
        return FALSE;
    case CHILD_CANCELLED:
        return fail(error, HOARDER_ERROR_CANCELLED, _("Cancelled."));
    case CHILD_SILENT:
        return fail(error, HOARDER_ERROR_OFFLINE, _("It said nothing for %d seconds."),
                    (int)child.most_silent_seconds);
    case CHILD_FLOODED:
        return fail(error, HOARDER_ERROR_FAILED, _("It printed more than 1 GiB."));
    case CHILD_LATE:
        return fail(error, HOARDER_ERROR_FAILED, _("It took longer than its limit of %g s"),
                    child.most_seconds);
    case CHILD_FINISHED:
        break;
    }
    return child_has_succeeded(&outcome) || explain_status(&outcome, error);
}

char *tool_take_line(GString *output, const char *ends)
{
    gsize length = strcspn(output->str, ends);
    if (length == output->len)
        return NULL;
    char *line = g_strndup(output->str, length);
    g_string_erase(output, 0, (gssize)length + 1);
    return line;
}
