#include "service/features/investigation/investigation.h"

#include "base/routine.h"
#include "hoard/index/stored-findings.h"
#include "service/core/errors.h"
#include "service/features/investigation/findings.h"
#include "service/features/investigation/relation-cache.h"
#include "service/features/investigation/visit-batch.h"

/* Long enough for a build or a burst of saves to be over. */
#define BACKGROUND_DELAY (30 * G_TIME_SPAN_SECOND)
#define WORK_SPAN (5 * G_TIME_SPAN_MILLISECOND)
#define REST (45 * G_TIME_SPAN_MILLISECOND)
#define CANCEL_STEP (100 * G_TIME_SPAN_MILLISECOND)
#define PLAN_TIMEOUT (5 * G_TIME_SPAN_SECOND)
#define PREPARE_TIMEOUT (60 * G_TIME_SPAN_SECOND)
#define FINDING_LIFE (90 * G_TIME_SPAN_DAY)

struct Investigation {
    Hoard *hoard;
    History *history;
    Signals *signals;
    Routine *routine;
    GCancellable *stopping;
    RelationCache *cache;
    ExternalInvestigators investigators;
    GMutex file_lock; /* held while one file is in hand */

    GMutex lock; /* for the next group */
    GCond batch_ended;
    GCond batch_asked;
    VisitQueue *noted; /* for the next batch */
    VisitQueue *queue; /* of this one */
    VisitQueue *postponed;
    guint64 batches_asked;
    guint64 batches_done;
    gint64 awaited_since; /* monotonic; 0 while no batch is asked for */
    GVariant *externals_status;
    guint64 generation; /* of the findings */
    guint64 generation_planned;
};

static void add_recent_files(const Model *model, gpointer data)
{
    gint64 since_us = g_get_real_time() - model->params.active_us;
    for (FileId id = 0; id < model->rows->len; id++) {
        const FileRecord *record = files_get(&model->files, id);
        if (record->deletion == 0 && record->last_used_us >= since_us)
            visit_queue_add(data, record->path, VISIT_USED);
    }
}

static void plan_batch(Investigation *self, VisitBatch *batch)
{
    Hoard *hoard = self->hoard;
    /* Also after a start, since the queue is not stored. */
    if (external_investigators_refresh(&self->investigators, hoard)) {
        gint64 oldest = (g_get_real_time() - FINDING_LIFE) / G_TIME_SPAN_SECOND;
        batch->has_changes |=
            findings_drop_outdated(hoard, (const char *const *)self->investigators.keys, oldest);
        history_read(self->history, add_recent_files, batch->further);
    }
    /* Somebody else may have pulled. */
    g_auto(GStrv) repositories = findings_repositories(hoard);
    for (char **repository = repositories; repository != NULL && *repository != NULL; repository++)
        visit_queue_add(batch->further, *repository, VISIT_CHECK);
}

/* Takes in the batch's results so far. */
static void collect(Investigation *self, VisitBatch *batch)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    visit_queue_move_from(self->queue, batch->further);
    visit_queue_move_from(self->postponed, batch->postponed);
    self->generation += batch->has_changes;
    batch->has_changes = FALSE;
}

static gboolean visit_next(Investigation *self, VisitBatch *batch)
{
    g_autoptr(GMutexLocker) file_locker = g_mutex_locker_new(&self->file_lock);
    VisitReason reason = 0;
    g_mutex_lock(&self->lock);
    g_autofree char *path = visit_queue_take(self->queue, &reason);
    g_mutex_unlock(&self->lock);
    if (path == NULL || g_cancellable_is_cancelled(self->stopping))
        return FALSE;
    visit_batch_visit(batch, path, reason);
    collect(self, batch);
    return TRUE;
}

static void end_batch(Investigation *self, guint64 number)
{
    g_autoptr(GVariant) status =
        g_variant_ref_sink(external_investigators_describe(&self->investigators));
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    /* A plan that gave up waiting showed less than there is now. */
    gboolean is_late = self->generation != self->generation_planned && self->awaited_since != 0 &&
                       g_get_monotonic_time() - self->awaited_since > G_TIME_SPAN_SECOND;
    if (is_late || !g_variant_equal(status, self->externals_status))
        signals_note_change(self->signals);
    g_variant_unref(self->externals_status);
    self->externals_status = g_steal_pointer(&status);
    self->batches_done = number;
    self->awaited_since = self->batches_asked > number ? g_get_monotonic_time() : 0;
    g_cond_broadcast(&self->batch_ended);
}

/*
 * Unless a plan is waiting. A low priority would not do: this thread takes the hoard's lock, and
 * the view would wait whenever the thread was made to.
 */
static void rest(Investigation *self)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    if (self->awaited_since == 0)
        g_cond_wait_until(&self->batch_asked, &self->lock, g_get_monotonic_time() + REST);
}

static void run_batch(gpointer data)
{
    Investigation *self = data;
    g_mutex_lock(&self->lock);
    guint64 number = self->batches_asked;
    visit_queue_move_from(self->queue, self->postponed);
    visit_queue_move_from(self->queue, self->noted);
    g_mutex_unlock(&self->lock);

    g_auto(VisitBatch) batch;
    visit_batch_init(&batch, self->hoard, &self->investigators, self->stopping);
    g_mutex_lock(&self->file_lock);
    plan_batch(self, &batch);
    collect(self, &batch);
    g_mutex_unlock(&self->file_lock);
    for (gint64 rested = g_get_monotonic_time(); visit_next(self, &batch);) {
        if (g_get_monotonic_time() - rested >= WORK_SPAN) {
            rest(self);
            rested = g_get_monotonic_time();
        }
    }
    end_batch(self, number);
}

static void note_access(const Access *access, gpointer data)
{
    Investigation *investigation = data;
    if (access->path == NULL || (access->flags & ACCESS_FLAG_FOLDER))
        return;
    gboolean is_written = (access->flags & ACCESS_FLAG_WRITTEN) || access->op == ACCESS_CREATE ||
                          access->op == ACCESS_RENAME;
    VisitReason reason = access->op == ACCESS_DELETE ? VISIT_CHECK : VISIT_USED;
    if (is_written)
        reason |= VISIT_WRITTEN | (access->flags & ACCESS_FLAG_VIEW ? 0 : VISIT_AT_SOURCE);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    if (visit_queue_is_empty(investigation->noted))
        routine_run_within(investigation->routine, BACKGROUND_DELAY);
    visit_queue_add(investigation->noted,
                    access->op == ACCESS_RENAME ? access->target : access->path, reason);
}

/*
 * Waits until all that was noted has been looked at, or until plans have been waiting for
 * `timeout`. So a long backlog holds up only the first plans.
 */
static void await_batch(Investigation *investigation, GTimeSpan timeout, GCancellable *cancellable)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    guint64 number = ++investigation->batches_asked;
    if (investigation->awaited_since == 0)
        investigation->awaited_since = g_get_monotonic_time();
    gint64 deadline = investigation->awaited_since + timeout;
    routine_run_within(investigation->routine, 0);
    g_cond_signal(&investigation->batch_asked);
    for (gint64 now;
         investigation->batches_done < number && (now = g_get_monotonic_time()) < deadline;) {
        if (g_cancellable_is_cancelled(cancellable) ||
            g_cancellable_is_cancelled(investigation->stopping))
            return;
        g_cond_wait_until(&investigation->batch_ended, &investigation->lock,
                          MIN(deadline, now + CANCEL_STEP));
    }
}

void investigation_await_all(Investigation *investigation, GCancellable *cancellable)
{
    await_batch(investigation, PREPARE_TIMEOUT, cancellable);
}

Relations *investigation_relations(Investigation *investigation)
{
    g_mutex_lock(&investigation->lock);
    guint64 generation = investigation->generation_planned = investigation->generation;
    g_mutex_unlock(&investigation->lock);
    return relation_cache_get(investigation->cache, investigation->hoard, generation);
}

static void before_plan(PlanRequest *request, gpointer investigation)
{
    await_batch(investigation, PLAN_TIMEOUT, NULL);
    request->relations = investigation_relations(investigation);
}

static void after_plan(PlanRequest *request, gpointer investigation)
{
    relations_unref((Relations *)g_steal_pointer(&request->relations));
}

static void put_status(GVariantDict *dict, gpointer data)
{
    Investigation *self = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    g_variant_dict_insert_value(dict, "investigators", self->externals_status);
}

gboolean investigation_forget(Investigation *investigation, const char *folder, GError **error)
{
    g_autoptr(GMutexLocker) file_locker = g_mutex_locker_new(&investigation->file_lock);
    g_auto(Transaction) transaction = transaction_begin(investigation->hoard);
    gboolean has_dropped = stored_findings_drop_mentions(investigation->hoard, folder);
    gboolean is_committed = commit_update(&transaction, error);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    visit_queue_drop_within(investigation->noted, folder);
    visit_queue_drop_within(investigation->queue, folder);
    visit_queue_drop_within(investigation->postponed, folder);
    investigation->generation += has_dropped;
    return is_committed;
}

Investigation *investigation_new(Core *core, Planning *planning, Status *status)
{
    static const CoreListener core_listener = {.note_access = note_access};
    static const PlanListener plan_listener = {before_plan, after_plan};
    static const StatusListener status_listener = {put_status};
    Investigation *self = g_new0(Investigation, 1);
    self->hoard = core->hoard;
    self->history = core->history;
    self->signals = core->signals;
    self->stopping = g_cancellable_new();
    self->cache = relation_cache_new();
    self->noted = visit_queue_new();
    self->queue = visit_queue_new();
    self->postponed = visit_queue_new();
    self->externals_status =
        g_variant_ref_sink(external_investigators_describe(&self->investigators));
    g_mutex_init(&self->file_lock);
    g_mutex_init(&self->lock);
    g_cond_init(&self->batch_ended);
    g_cond_init(&self->batch_asked);
    self->routine = routine_new("investigators", run_batch, self);
    core_listen(core, &core_listener, self);
    planning_listen(planning, &plan_listener, self);
    status_listen(status, &status_listener, self);
    return self;
}

void investigation_stop(Investigation *investigation)
{
    g_cancellable_cancel(investigation->stopping);
    routine_stop(investigation->routine);
}

void investigation_free(Investigation *investigation)
{
    routine_free(investigation->routine);
    g_object_unref(investigation->stopping);
    external_investigators_clear(&investigation->investigators);
    visit_queue_free(investigation->noted);
    visit_queue_free(investigation->queue);
    visit_queue_free(investigation->postponed);
    g_variant_unref(investigation->externals_status);
    relation_cache_free(investigation->cache);
    g_mutex_clear(&investigation->file_lock);
    g_mutex_clear(&investigation->lock);
    g_cond_clear(&investigation->batch_ended);
    g_cond_clear(&investigation->batch_asked);
    g_free(investigation);
}
