#include "service/bus/signals.h"

#include "base/routine.h"

#define CHANGE_DELAY (300 * G_TIME_SPAN_MILLISECOND)
#define PROGRESS_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

struct Signals {
    HoarderAgent *bus;
    Routine *routine;
    GMutex lock;
    GQuark last_phase;
    gint64 last_progress;
};

static void send_changed(gpointer data)
{
    hoarder_agent_emit_changed(((Signals *)data)->bus);
}

Signals *signals_new(HoarderAgent *bus)
{
    Signals *signals = g_new0(Signals, 1);
    signals->bus = bus;
    signals->routine = routine_new("changed-signal", send_changed, signals);
    g_mutex_init(&signals->lock);
    return signals;
}

void signals_free(Signals *signals)
{
    routine_free(signals->routine);
    g_mutex_clear(&signals->lock);
    g_free(signals);
}

void signals_note_change(Signals *signals)
{
    routine_run_within(signals->routine, CHANGE_DELAY);
}

void signals_send_notice(Signals *signals, const char *kind, GVariant *details)
{
    hoarder_agent_emit_notice(signals->bus, kind, details);
}

static void send_progress(const char *phase, guint64 done, guint64 total, gpointer data)
{
    Signals *signals = data;
    gint64 now = g_get_monotonic_time();
    GQuark quark = g_quark_from_string(phase);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&signals->lock);
    if (quark == signals->last_phase && now - signals->last_progress < PROGRESS_INTERVAL)
        return;
    signals->last_phase = quark;
    signals->last_progress = now;
    hoarder_agent_emit_progress(signals->bus, phase, done, total);
}

Progress signals_progress(Signals *signals, GCancellable *cancellable)
{
    return (Progress){cancellable, send_progress, signals};
}
