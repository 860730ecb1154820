#include "service/announcer.h"

#include "base/routine.h"

#define CHANGE_DELAY (300 * G_TIME_SPAN_MILLISECOND)
#define PROGRESS_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

struct Announcer {
    HoarderAgent *bus;
    Routine *routine;
    GMutex lock;
    GQuark last_phase;
    gint64 last_progress;
};

static void announce_change(gpointer data)
{
    hoarder_agent_emit_changed(((Announcer *)data)->bus);
}

Announcer *announcer_new(HoarderAgent *bus)
{
    Announcer *announcer = g_new0(Announcer, 1);
    announcer->bus = bus;
    announcer->routine = routine_new("announcer", announce_change, announcer);
    g_mutex_init(&announcer->lock);
    return announcer;
}

void announcer_free(Announcer *announcer)
{
    routine_free(announcer->routine);
    g_mutex_clear(&announcer->lock);
    g_free(announcer);
}

void announcer_note_change(Announcer *announcer)
{
    routine_run_within(announcer->routine, CHANGE_DELAY);
}

void announcer_notice(Announcer *announcer, const char *kind, GVariant *details)
{
    hoarder_agent_emit_notice(announcer->bus, kind, details);
}

static void announce_progress(const char *phase, guint64 done, guint64 total, gpointer data)
{
    Announcer *announcer = data;
    gint64 now = g_get_monotonic_time();
    GQuark quark = g_quark_from_string(phase);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&announcer->lock);
    if (quark == announcer->last_phase && now - announcer->last_progress < PROGRESS_INTERVAL)
        return;
    announcer->last_phase = quark;
    announcer->last_progress = now;
    hoarder_agent_emit_progress(announcer->bus, phase, done, total);
}

Progress announcer_progress(Announcer *announcer, GCancellable *cancellable)
{
    return (Progress){cancellable, announce_progress, announcer};
}
