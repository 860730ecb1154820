#include "config.h"

#include "service/features/history/import.h"

#include <glib/gi18n.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/catalog.h"
#include "hoard/index/location.h"
#include "lab/traces/reader.h"
#include "service/bus/dict.h"
#include "service/features/history/replay.h"

typedef struct {
    Core *core;
    Privacy *privacy;
    gint64 now_us;
    GPtrArray *locations;
    Catalog *catalog;
    HistoryImport *learner;

    GArray *earlier;        /* the sorted fingerprints of what was imported before */
    gint64 repeat_first_us; /* the stretch of the trace in which they turn up */
    gint64 repeat_last_us;
    guint64 repeated;
    guint64 in_locations;
} Import;

static guint64 fingerprint(gint64 time_us, const char *path)
{
    return ((guint64)g_str_hash(path) << 32) ^ (guint64)time_us;
}

static int compare_fingerprints(gconstpointer first, gconstpointer second)
{
    guint64 a = *(const guint64 *)first;
    guint64 b = *(const guint64 *)second;
    return (a > b) - (a < b);
}

static gboolean note_earlier(const Access *access, gpointer earlier)
{
    if ((access->flags & ACCESS_FLAG_IMPORTED) && access->path != NULL) {
        guint64 print = fingerprint(access->time_us, access->path);
        g_array_append_val((GArray *)earlier, print);
    }
    return TRUE;
}

static char *to_source_path(const Import *import, const char *path)
{
    for (guint i = 0; path != NULL && i < import->locations->len; i++) {
        const Location *location = import->locations->pdata[i];
        const char *below = path_below(path, location->view_path);
        if (below != NULL)
            return path_join(location->source_path, below);
    }
    return g_strdup(path);
}

static void look_for_repeat(const Access *access, gpointer data)
{
    Import *import = data;
    if (access->path == NULL || import->earlier->len == 0)
        return;
    g_autofree char *path = to_source_path(import, access->path);
    guint64 print = fingerprint(access->time_us, path);
    if (bsearch(&print, import->earlier->data, import->earlier->len, sizeof print,
                compare_fingerprints) == NULL)
        return;
    import->repeat_first_us = MIN(import->repeat_first_us, access->time_us);
    import->repeat_last_us = access->time_us;
}

static void learn(const Access *given, gpointer data)
{
    Import *import = data;
    if (given->time_us >= import->repeat_first_us && given->time_us <= import->repeat_last_us) {
        import->repeated++;
        return;
    }
    g_autofree char *path = to_source_path(import, given->path);
    g_autofree char *target = to_source_path(import, given->target);
    Access access = *given;
    access.path = path;
    access.target = target;
    access.flags |= ACCESS_FLAG_IMPORTED;
    access.time_us = MIN(access.time_us, import->now_us);
    import->in_locations += path != NULL && import->catalog->root_of(import->catalog, path) != NULL;

    g_auto(RevisedAccess) revised = {access};
    if (core_revise_access(import->core, &revised))
        history_import_add(import->learner, &revised.access);
}

static gboolean check(Import *import, const char *path, const TraceOptions *options,
                      TraceSummary *summary, GError **error)
{
    if (privacy_is_paused(import->privacy))
        return fail(error, HOARDER_ERROR_FAILED,
                    _("Learning is paused. Run “hoarder resume”, and import the trace again."));
    if (!replay_archive(note_earlier, import->earlier, error))
        return FALSE;
    g_array_sort(import->earlier, compare_fingerprints);
    if (!trace_read(path, options, look_for_repeat, import, summary, error))
        return FALSE;
    /* A day allows for a log without dates, and for another time zone. */
    return summary->last_us <= import->now_us + G_TIME_SPAN_DAY ||
           fail(error, HOARDER_ERROR_INVALID,
                _("The trace runs into the future, so its files would seem recent for ever. Check "
                  "its times and this computer's clock."));
}

GVariant *import_trace(Core *core, Privacy *privacy, const char *path, const char *format,
                       GError **error)
{
    g_autoptr(GPtrArray) locations = locations_list(core->hoard);
    g_autoptr(GArray) earlier = g_array_new(FALSE, FALSE, sizeof(guint64));
    Import import = {core,
                     privacy,
                     g_get_real_time(),
                     locations,
                     .earlier = earlier,
                     .repeat_first_us = G_MAXINT64};
    TraceOptions options = {format};
    TraceSummary summary;
    if (!check(&import, path, &options, &summary, error))
        return NULL;

    import.catalog = index_catalog_new(core->hoard);
    import.learner = history_import_begin(core->history);
    gboolean is_read = trace_read(path, &options, learn, &import, NULL, error);
    guint64 learned = history_import_end(import.learner);
    /* The index served only for a count, and what was learned stays. */
    log_failure("reading the index", index_catalog_free(import.catalog));
    log_event("import", NULL, path, "learned %" G_GUINT64_FORMAT " accesses", learned);
    hoard_notify_changed(core->hoard);
    if (!is_read)
        return NULL;

    g_auto(GVariantDict) result = G_VARIANT_DICT_INIT(NULL);
    put_text(&result, "format", summary.format);
    put_count(&result, "accesses", summary.accesses);
    put_count(&result, "learned", learned);
    put_count(&result, "repeated", import.repeated);
    put_count(&result, "in_locations", import.in_locations);
    return g_variant_dict_end(&result);
}
