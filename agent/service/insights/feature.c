/* The history's ways in and out, what can be learned by replaying it, and fetching ahead. */
#include "config.h"

#include "service/feature.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "lab/traces/writer.h"
#include "service/insights/import.h"
#include "service/insights/prefetch.h"
#include "service/insights/replay.h"
#include "service/methods.h"

typedef struct Insights {
    Prefetch *prefetch;
} Insights;

/* A pipe could keep the call, and so the agent's exit, waiting for ever. */
static gboolean check_file(const char *path, GError **error)
{
    g_autofree char *shown = path_display(path);
    return (*path == '/' && g_file_test(path, G_FILE_TEST_IS_REGULAR)) ||
           fail(error, HOARDER_ERROR_INVALID, _("%s is not the full path of a regular file."),
                shown);
}

static gboolean export_history(Agent *agent, const char *path, gboolean hashes_names,
                               GError **error)
{
    g_autoptr(Replay) replay = check_file(path, error) ? replay_new(agent, error) : NULL;
    if (replay == NULL)
        return FALSE;
    FILE *file = fopen(path, "we");
    if (file == NULL)
        return fail_errno(error, errno, _("Cannot write the history"));
    g_autoptr(TraceWriter) writer = trace_writer_new(file, hashes_names);
    gboolean is_read = replay_run(replay, TRUE, trace_writer_put, writer, error);
    gboolean is_written = !ferror(file);
    is_written &= fclose(file) == 0;
    return is_read && (is_written || fail_errno(error, errno, _("Cannot write the history")));
}

static gboolean on_export_history(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                                  gboolean hashes_names, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    export_history(agent, path, hashes_names, &error);
    return reply(call, NULL, error);
}

static gboolean on_import(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                          GVariant *options, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    const char *format = NULL;
    g_variant_lookup(options, "format", "&s", &format);
    GVariant *result = check_file(path, &error) ? import_trace(agent, path, format, &error) : NULL;
    return reply(call, result, error);
}

static void create(Agent *agent)
{
    agent->insights = g_new0(Insights, 1);
    agent->insights->prefetch = prefetch_new(agent);
    method_connect(agent, "handle-export-history", G_CALLBACK(on_export_history));
    method_connect(agent, "handle-import", G_CALLBACK(on_import));
}

static void stop(Agent *agent)
{
    prefetch_stop(agent->insights->prefetch);
}

static void destroy(Agent *agent)
{
    prefetch_free(agent->insights->prefetch);
    g_clear_pointer(&agent->insights, g_free);
}

static void note_access(Agent *agent, const Access *access)
{
    prefetch_note(agent->insights->prefetch, access);
}

const Feature insights_feature = {
    .create = create,
    .stop = stop,
    .destroy = destroy,
    .note_access = note_access,
};
