#include "service/features/investigation/visit-batch.h"

#include <string.h>

#include "base/dirs.h"
#include "base/path.h"
#include "investigate/investigator.h"
#include "service/features/investigation/findings.h"

/* What a file names may appear later, or change, without the file changing. */
#define FRESH_SECONDS (G_TIME_SPAN_DAY / G_TIME_SPAN_SECOND)

#define GIT_FOLDER "/.git/"

typedef struct {
    const char *path;
    VisitReason reason;
    Stamp stamp;
} Subject;

void visit_batch_init(VisitBatch *batch, Hoard *hoard, ExternalInvestigators *investigators,
                      GCancellable *cancellable)
{
    *batch = (VisitBatch){
        .reader = hoard_reader_new(hoard, cancellable),
        .investigators = investigators,
        .visited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .further = visit_queue_new(),
        .postponed = visit_queue_new(),
    };
}

void visit_batch_clear(VisitBatch *batch)
{
    hoard_reader_free(batch->reader);
    g_hash_table_unref(batch->visited);
    visit_queue_free(batch->further);
    visit_queue_free(batch->postponed);
}

static void visit_folders_above(VisitBatch *batch, const char *path)
{
    Catalog *catalog = batch->reader->catalog;
    g_autofree char *folder = g_strdup(path);
    for (char *slash; (slash = strrchr(folder, '/')) != NULL && slash > folder;) {
        *slash = '\0';
        if (catalog->root_of(catalog, folder) == NULL ||
            !g_hash_table_add(batch->visited, g_strconcat(folder, "/", NULL)))
            return;
        for (const char *const *name = folder_subjects; *name != NULL; name++) {
            g_autofree char *subject = path_join(folder, *name);
            CatalogEntry entry;
            if (catalog->find(catalog, subject, &entry))
                visit_queue_add(batch->further, subject, VISIT_USED);
        }
    }
}

/* A chapter that nobody has opened still needs its figures. */
static void queue_needed_files(VisitBatch *batch, GVariant *finding)
{
    for (gsize i = 0; i < g_variant_n_children(finding); i++) {
        gint32 weight = 0;
        g_autofree const char **paths = NULL;
        g_variant_get_child(finding, i, "(yi^a&ay)", NULL, &weight, &paths);
        for (const char **path = paths; weight >= WEIGHT_NEEDED && *path != NULL; path++)
            if (!g_hash_table_contains(batch->visited, *path))
                visit_queue_add(batch->further, *path, VISIT_CHECK);
    }
}

static gboolean is_current(const Finding *finding, const Subject *subject, gint64 now)
{
    return finding->relations != NULL && !(subject->reason & VISIT_WRITTEN) &&
           finding->stamp.size == subject->stamp.size &&
           finding->stamp.modified_us == subject->stamp.modified_us &&
           !((subject->reason & VISIT_USED) && now - finding->time > FRESH_SECONDS);
}

/* NULL if it failed. Without an `external`, the built-in investigator does it. */
static GVariant *investigate(VisitBatch *batch, const Subject *subject, External *external)
{
    Site *site = &batch->reader->site;
    Inquiry inquiry;
    gboolean has_answered = TRUE;
    site->is_interrupted = FALSE;
    inquiry_init(&inquiry, site, subject->path);
    if (external == NULL) {
        investigator_for(subject->path)(&inquiry);
    } else {
        g_autofree char *scratch = dirs_data_path("investigating");
        has_answered =
            external_investigate(external, &inquiry, scratch, batch->reader->cancellable);
    }
    g_autoptr(GVariant) relations = inquiry_finish(&inquiry);
    if (site->is_interrupted)
        visit_queue_add(batch->postponed, subject->path, subject->reason);
    return has_answered && !site->is_interrupted ? g_steal_pointer(&relations) : NULL;
}

static void update(VisitBatch *batch, const Subject *subject, const char *key, External *external)
{
    Hoard *hoard = batch->reader->hoard;
    gint64 now = g_get_real_time() / G_TIME_SPAN_SECOND;
    g_auto(Finding) stored = {0};
    if (!findings_get(hoard, subject->path, key, &stored))
        return;
    g_auto(Finding) fresh = {NULL, subject->stamp, now};
    if (!is_current(&stored, subject, now))
        fresh.relations = investigate(batch, subject, external);
    if (fresh.relations != NULL && findings_put(hoard, subject->path, key, &fresh)) {
        batch->has_changes |= stored.relations != NULL
                                  ? !g_variant_equal(stored.relations, fresh.relations)
                                  : g_variant_n_children(fresh.relations) > 0;
    }
    GVariant *latest = fresh.relations != NULL ? fresh.relations : stored.relations;
    if (latest != NULL && investigator_for(subject->path) != investigate_git)
        queue_needed_files(batch, latest);
}

/* FALSE if the subject is gone. A repository's version is that of its index. */
static gboolean take_stamp(VisitBatch *batch, Subject *subject)
{
    Catalog *catalog = batch->reader->catalog;
    CatalogEntry entry = {0};
    gboolean is_indexed = catalog->find(catalog, subject->path, &entry);
    if (is_indexed && entry.is_folder) {
        g_autofree char *index = path_join(subject->path, "index");
        is_indexed = catalog->find(catalog, index, &entry);
    }
    if (is_indexed)
        subject->stamp = (Stamp){(gint64)entry.size, entry.modified_us};
    batch->reader->distrusts_index =
        (subject->reason & VISIT_AT_SOURCE) ||
        ((subject->reason & VISIT_USED) && !(is_indexed && entry.is_hoarded));
    return is_indexed ||
           batch->reader->site.look(&batch->reader->site, subject->path) != ENTRY_ABSENT;
}

static gboolean is_wanted(const VisitBatch *batch, const char *path)
{
    for (guint i = 0; i < batch->investigators->externals->len; i++)
        if (external_wants(batch->investigators->externals->pdata[i], path))
            return TRUE;
    return investigator_for(path) != NULL;
}

void visit_batch_visit(VisitBatch *batch, const char *path, VisitReason reason)
{
    const char *git_folder = strstr(path, GIT_FOLDER);
    if (git_folder != NULL) {
        g_autofree char *repository = g_strndup(path, git_folder - path + strlen(GIT_FOLDER) - 1);
        gboolean is_index = g_str_equal(git_folder + strlen(GIT_FOLDER), "index");
        if (is_index || !g_hash_table_contains(batch->visited, repository))
            visit_queue_add(batch->further, repository, is_index ? reason : VISIT_USED);
        return;
    }
    if (reason & VISIT_USED)
        visit_folders_above(batch, path);
    if (!is_wanted(batch, path))
        return;
    g_hash_table_add(batch->visited, g_strdup(path));
    Subject subject = {path, reason};
    if (!take_stamp(batch, &subject)) {
        batch->has_changes |= findings_drop_subject(batch->reader->hoard, path);
        return;
    }
    if (investigator_for(path) != NULL)
        update(batch, &subject, BUILT_IN, NULL);
    for (guint i = 0; i < batch->investigators->externals->len; i++)
        if (external_wants(batch->investigators->externals->pdata[i], path))
            update(batch, &subject, batch->investigators->keys[i],
                   batch->investigators->externals->pdata[i]);
}
