#include "service/projects/investigation.h"

#include "base/routine.h"
#include "service/announcer.h"
#include "service/projects/findings.h"
#include "service/projects/relation-cache.h"
#include "service/projects/round.h"

/* Long enough for a build or a burst of saves to be over. */
#define BACKGROUND_DELAY (30 * G_TIME_SPAN_SECOND)
#define STINT (5 * G_TIME_SPAN_MILLISECOND)
#define REST (45 * G_TIME_SPAN_MILLISECOND)
#define CANCEL_STEP (100 * G_TIME_SPAN_MILLISECOND)
#define FINDING_LIFE (90 * G_TIME_SPAN_DAY)

struct Investigation {
    Agent *agent;
    Routine *routine;
    GCancellable *stopping;
    RelationCache *cache;
    Staff staff;
    GMutex turn; /* held while one file is in hand */

    GMutex lock; /* for the next group */
    GCond round_ended;
    GCond round_asked;
    Agenda *noted;  /* for the next round */
    Agenda *agenda; /* of this one */
    Agenda *postponed;
    guint64 rounds_asked;
    guint64 rounds_done;
    gint64 awaited_since; /* monotonic; 0 while no round is asked for */
    GVariant *staff_status;
    guint64 edition; /* of the findings */
    guint64 edition_planned;
};

static void add_recent_files(const Model *model, gpointer data)
{
    gint64 since_us = g_get_real_time() - model->params.active_us;
    for (FileId id = 0; id < model->rows->len; id++) {
        const FileRecord *record = files_get(&model->files, id);
        if (record->deletion == 0 && record->last_used_us >= since_us)
            agenda_add(data, record->path, NUDGE_USED);
    }
}

static void plan_round(Investigation *self, Round *round)
{
    Hoard *hoard = self->agent->hoard;
    /* Also after a start, since the agenda is not stored. */
    if (staff_refresh(&self->staff, hoard)) {
        round->has_news |=
            findings_keep_investigators(hoard, (const char *const *)self->staff.keys);
        round->has_news |=
            findings_drop_before(hoard, (g_get_real_time() - FINDING_LIFE) / G_TIME_SPAN_SECOND);
        historian_read(self->agent->historian, add_recent_files, round->further);
    }
    /* Somebody else may have pulled. */
    g_auto(GStrv) repositories = findings_repositories(hoard);
    for (char **repository = repositories; *repository != NULL; repository++)
        agenda_add(round->further, *repository, NUDGE_CHECK);
}

/* Takes in the round's results so far. */
static void collect(Investigation *self, Round *round)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    agenda_absorb(self->agenda, round->further);
    agenda_absorb(self->postponed, round->postponed);
    self->edition += round->has_news;
    round->has_news = FALSE;
}

static gboolean visit_next(Investigation *self, Round *round)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&self->turn);
    Nudge nudge = 0;
    g_mutex_lock(&self->lock);
    g_autofree char *path = agenda_take(self->agenda, &nudge);
    g_mutex_unlock(&self->lock);
    if (path == NULL || g_cancellable_is_cancelled(self->stopping))
        return FALSE;
    round_visit(round, path, nudge);
    collect(self, round);
    return TRUE;
}

static void end_round(Investigation *self, guint64 number)
{
    g_autoptr(GVariant) status = g_variant_ref_sink(staff_describe(&self->staff));
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    /* A plan that gave up waiting showed less than there is now. */
    gboolean is_late = self->edition != self->edition_planned && self->awaited_since != 0 &&
                       g_get_monotonic_time() - self->awaited_since > G_TIME_SPAN_SECOND;
    if (is_late || !g_variant_equal(status, self->staff_status))
        announcer_note_change(self->agent->announcer);
    g_variant_unref(self->staff_status);
    self->staff_status = g_steal_pointer(&status);
    self->rounds_done = number;
    self->awaited_since = self->rounds_asked > number ? g_get_monotonic_time() : 0;
    g_cond_broadcast(&self->round_ended);
}

/*
 * Unless a plan is waiting. A low priority would not do: this thread takes the hoard's lock, and
 * the view would wait whenever the thread was made to.
 */
static void rest(Investigation *self)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    if (self->awaited_since == 0)
        g_cond_wait_until(&self->round_asked, &self->lock, g_get_monotonic_time() + REST);
}

static void run_round(gpointer data)
{
    Investigation *self = data;
    g_mutex_lock(&self->lock);
    guint64 number = self->rounds_asked;
    agenda_absorb(self->agenda, self->postponed);
    agenda_absorb(self->agenda, self->noted);
    g_mutex_unlock(&self->lock);

    g_auto(Round) round;
    round_init(&round, self->agent->hoard, &self->staff, self->stopping);
    g_mutex_lock(&self->turn);
    plan_round(self, &round);
    collect(self, &round);
    g_mutex_unlock(&self->turn);
    for (gint64 rested = g_get_monotonic_time(); visit_next(self, &round);) {
        if (g_get_monotonic_time() - rested >= STINT) {
            rest(self);
            rested = g_get_monotonic_time();
        }
    }
    end_round(self, number);
}

Investigation *investigation_new(Agent *agent)
{
    Investigation *self = g_new0(Investigation, 1);
    self->agent = agent;
    self->stopping = g_cancellable_new();
    self->cache = relation_cache_new();
    self->noted = agenda_new();
    self->agenda = agenda_new();
    self->postponed = agenda_new();
    self->staff_status = g_variant_ref_sink(staff_describe(&self->staff));
    g_mutex_init(&self->turn);
    g_mutex_init(&self->lock);
    g_cond_init(&self->round_ended);
    g_cond_init(&self->round_asked);
    self->routine = routine_new("investigators", run_round, self);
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
    staff_clear(&investigation->staff);
    agenda_free(investigation->noted);
    agenda_free(investigation->agenda);
    agenda_free(investigation->postponed);
    g_variant_unref(investigation->staff_status);
    relation_cache_free(investigation->cache);
    g_mutex_clear(&investigation->turn);
    g_mutex_clear(&investigation->lock);
    g_cond_clear(&investigation->round_ended);
    g_cond_clear(&investigation->round_asked);
    g_free(investigation);
}

void investigation_note(Investigation *investigation, const Access *access)
{
    gboolean is_written = (access->flags & ACCESS_FLAG_WRITTEN) || access->op == ACCESS_CREATE ||
                          access->op == ACCESS_RENAME;
    Nudge nudge = access->op == ACCESS_DELETE ? NUDGE_CHECK : NUDGE_USED;
    if (is_written)
        nudge |= NUDGE_WRITTEN | (access->flags & ACCESS_FLAG_VIEW ? 0 : NUDGE_AT_SOURCE);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    if (agenda_is_empty(investigation->noted))
        routine_run_within(investigation->routine, BACKGROUND_DELAY);
    agenda_add(investigation->noted, access->op == ACCESS_RENAME ? access->target : access->path,
               nudge);
}

void investigation_await(Investigation *investigation, GTimeSpan patience,
                         GCancellable *cancellable)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    guint64 number = ++investigation->rounds_asked;
    if (investigation->awaited_since == 0)
        investigation->awaited_since = g_get_monotonic_time();
    gint64 deadline = investigation->awaited_since + patience;
    routine_run_within(investigation->routine, 0);
    g_cond_signal(&investigation->round_asked);
    for (gint64 now;
         investigation->rounds_done < number && (now = g_get_monotonic_time()) < deadline;) {
        if (g_cancellable_is_cancelled(cancellable) ||
            g_cancellable_is_cancelled(investigation->stopping))
            return;
        g_cond_wait_until(&investigation->round_ended, &investigation->lock,
                          MIN(deadline, now + CANCEL_STEP));
    }
}

Relations *investigation_relations(Investigation *investigation)
{
    g_mutex_lock(&investigation->lock);
    guint64 edition = investigation->edition_planned = investigation->edition;
    g_mutex_unlock(&investigation->lock);
    return relation_cache_get(investigation->cache, investigation->agent->hoard, edition);
}

GVariant *investigation_describe(Investigation *investigation)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    return g_variant_ref(investigation->staff_status);
}

void investigation_forget(Investigation *investigation, const char *folder)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&investigation->turn);
    gboolean has_dropped = findings_drop_mentions(investigation->agent->hoard, folder);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&investigation->lock);
    agenda_drop_within(investigation->noted, folder);
    agenda_drop_within(investigation->agenda, folder);
    agenda_drop_within(investigation->postponed, folder);
    investigation->edition += has_dropped;
}
