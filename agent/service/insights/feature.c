/* The history's ways in and out, what can be learned by replaying it, and fetching ahead. */
#include "config.h"

#include "service/feature.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <malloc.h>

#include "base/error.h"
#include "base/path.h"
#include "hoard/index/location.h"
#include "lab/study/study.h"
#include "lab/traces/writer.h"
#include "service/insights/import.h"
#include "service/insights/prefetch.h"
#include "service/insights/replay.h"
#include "service/methods.h"

/* Each day that is scored ranks every file, so a large index gets fewer days. */
#define MOST_RANKED_FILES 5000000
#define FEWEST_DAYS 14
#define MOST_DAYS 182

typedef struct Insights {
    GMutex studying;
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

static GVariant *study_history(Agent *agent, GError **error)
{
    g_autoptr(Replay) replay = replay_new(agent, error);
    if (replay == NULL)
        return NULL;
    Hoard *hoard = agent->hoard;
    guint64 files = 1;
    hoard_begin(hoard);
    guint64 budget = hoard->budget;
    for (guint i = 0; i < hoard->locations->len; i++)
        files += location_totals(hoard->locations->pdata[i]).files;
    hoard_commit(hoard, 0);
    GTimeSpan scored = CLAMP(MOST_RANKED_FILES / files, FEWEST_DAYS, MOST_DAYS) * G_TIME_SPAN_DAY;
    g_autoptr(Study) study = study_new(simulation_defaults.policies, MAX(budget, 1),
                                       MAX(replay_span(replay) - scored, 0));
    return replay_run(replay, FALSE, study_add, study, error) ? study_finish(study) : NULL;
}

static gboolean on_get_insights(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&agent->insights->studying);
    GVariant *insights = study_history(agent, &error);
    malloc_trim(0);
    return reply(call, insights, error);
}

static void create(Agent *agent)
{
    agent->insights = g_new0(Insights, 1);
    g_mutex_init(&agent->insights->studying);
    agent->insights->prefetch = prefetch_new(agent);
    method_connect(agent, "handle-export-history", G_CALLBACK(on_export_history));
    method_connect(agent, "handle-get-insights", G_CALLBACK(on_get_insights));
    method_connect(agent, "handle-import", G_CALLBACK(on_import));
}

static void stop(Agent *agent)
{
    prefetch_stop(agent->insights->prefetch);
}

static void destroy(Agent *agent)
{
    prefetch_free(agent->insights->prefetch);
    g_mutex_clear(&agent->insights->studying);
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
