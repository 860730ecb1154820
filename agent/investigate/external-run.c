#include "config.h"

#include "investigate/external-run.h"

#include <glib/gi18n.h>

#include "base/child.h"
#include "base/error.h"
#include "base/text.h"

#define ANSWER_MOST_BYTES (4 << 20)
#define NICENESS 10

static gboolean check(const ChildOutcome *outcome, double seconds, GError **error)
{
    if (outcome->end == CHILD_NOT_STARTED)
        return FALSE;
    if (outcome->end == CHILD_FINISHED)
        return g_spawn_check_wait_status(outcome->status, error);
    if (outcome->end == CHILD_CANCELLED)
        return fail(error, HOARDER_ERROR_CANCELLED, _("Cancelled."));
    if (outcome->end == CHILD_FLOODED)
        return fail(error, HOARDER_ERROR_FAILED, _("Its answer is longer than 4 MiB"));
    return fail(error, HOARDER_ERROR_FAILED, _("It took longer than its limit of %g s"), seconds);
}

char *external_run(const char *const *command, const char *folder, const char *question,
                   double seconds, GCancellable *cancellable, GError **error)
{
    g_autoptr(GString) input = g_string_new(question);
    g_autoptr(GString) output = g_string_new(NULL);
    Child child = {
        .command = command,
        .folder = folder,
        .input = input,
        .stderr_use = CHILD_STDERR_DISCARD,
        .niceness = NICENESS,
        .cancellable = cancellable,
        .most_seconds = seconds,
        .most_output_bytes = ANSWER_MOST_BYTES,
        .awaits_end_of_output = TRUE,
    };
    ChildOutcome outcome = child_run(&child, output, error);
    if (!check(&outcome, seconds, error))
        return NULL;
    char *text = text_decode(output->str, output->len);
    if (text == NULL)
        fail(error, HOARDER_ERROR_FAILED, _("Its answer is not text"));
    return text;
}
