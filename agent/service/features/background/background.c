#include "service/features/background/background.h"

#include "base/log.h"
#include "service/bus/dict.h"
#include "service/features/background/auto-fill.h"
#include "service/features/background/conditions.h"
#include "service/features/background/sleep-watch.h"

struct Background {
    Signals *signals;
    Offline *offline;
    Filler *filler;
    AutoFill *auto_fill;
    Conditions *conditions;
    SleepWatch *sleep_watch;
    int restriction; /* atomic */

    /* Main thread. */
    gboolean has_conditions;
    gboolean is_asleep;
};

static const char *const RESTRICTION_NAMES[] = {
    [RESTRICTION_NONE] = "",
    [RESTRICTION_BATTERY] = "battery",
    [RESTRICTION_LOW_BATTERY] = "low-battery",
    [RESTRICTION_METERED] = "metered",
};

/* Pins and misses were asked for, so they may use a battery that is not low. */
static void apply_conditions(Background *background)
{
    Restriction restriction = g_atomic_int_get(&background->restriction);
    gboolean is_held =
        !background->has_conditions || background->is_asleep || restriction > RESTRICTION_BATTERY;
    filler_hold_background(background->filler, is_held);
    auto_fill_allow(background->auto_fill, !is_held && restriction == RESTRICTION_NONE);
}

static void on_conditions(Restriction restriction, gpointer data)
{
    Background *background = data;
    gboolean has_changed =
        g_atomic_int_exchange(&background->restriction, (int)restriction) != (int)restriction;
    if (has_changed) {
        log_event("restriction", NULL, NULL, "%s",
                  restriction != RESTRICTION_NONE ? RESTRICTION_NAMES[restriction] : "none");
        signals_note_change(background->signals);
    }
    if (has_changed || !background->has_conditions) {
        background->has_conditions = TRUE;
        apply_conditions(background);
    }
}

static void on_sleep(gboolean is_asleep, gpointer data)
{
    Background *background = data;
    offline_set_asleep(background->offline, is_asleep);
    background->is_asleep = is_asleep;
    apply_conditions(background);
}

static void put_status(GVariantDict *dict, gpointer data)
{
    Background *background = data;
    put_text(dict, "filling_waits", RESTRICTION_NAMES[g_atomic_int_get(&background->restriction)]);
}

Background *background_new(Core *core, Filler *filler, Delegates *delegates, Status *status)
{
    static const StatusListener listener = {put_status};
    Background *background = g_new(Background, 1);
    *background =
        (Background){core->signals, core->offline, filler, auto_fill_new(core, filler, delegates)};
    background->conditions = conditions_new(on_conditions, background);
    background->sleep_watch = sleep_watch_new(on_sleep, background);
    status_listen(status, &listener, background);
    return background;
}

void background_stop(Background *background)
{
    sleep_watch_free(background->sleep_watch);
    conditions_free(background->conditions);
    auto_fill_stop(background->auto_fill);
}

void background_free(Background *background)
{
    auto_fill_free(background->auto_fill);
    g_free(background);
}

gboolean background_is_restricted(Background *background)
{
    return g_atomic_int_get(&background->restriction) != RESTRICTION_NONE;
}

void background_note_settings_changed(Background *background)
{
    auto_fill_reconsider(background->auto_fill);
}
