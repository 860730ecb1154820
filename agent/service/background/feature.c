/* What the agent does unasked, the settings that govern it, and the outlook on the next fill. */
#include "service/feature.h"

#include "hoard/index/location.h"
#include "service/announcer.h"
#include "service/background/auto-fill.h"
#include "service/background/conditions.h"
#include "service/background/outlook.h"
#include "service/background/settings.h"
#include "service/background/sleep-watch.h"
#include "service/filler.h"
#include "service/methods.h"

typedef struct Background {
    AutoFill *auto_fill;
    Conditions *conditions;
    SleepWatch *sleep_watch;
    int hindrance; /* atomic */

    /* Main thread. */
    gboolean has_conditions;
    gboolean is_asleep;
} Background;

/* Pins and misses were asked for, so they may use a battery that is not low. */
static void govern(Agent *agent)
{
    Background *background = agent->background;
    Hindrance hindrance = g_atomic_int_get(&background->hindrance);
    gboolean is_held =
        !background->has_conditions || background->is_asleep || hindrance > HINDRANCE_BATTERY;
    filler_hold_background(agent->filler, is_held);
    auto_fill_allow(background->auto_fill, !is_held && hindrance == HINDRANCE_NONE);
}

static void on_conditions(Hindrance hindrance, gpointer data)
{
    Agent *agent = data;
    Background *background = agent->background;
    gboolean has_changed =
        g_atomic_int_exchange(&background->hindrance, (int)hindrance) != (int)hindrance;
    if (has_changed)
        announcer_note_change(agent->announcer);
    if (has_changed || !background->has_conditions) {
        background->has_conditions = TRUE;
        govern(agent);
    }
}

/* A program that waits for a view cannot be frozen, so every wait for a source must end. */
static void on_sleep(gboolean is_asleep, gpointer data)
{
    Agent *agent = data;
    Hoard *hoard = agent->hoard;
    hoard_begin(hoard);
    gboolean is_on = !is_asleep && !agent_is_offline_by_choice(agent);
    for (guint i = 0; i < hoard->locations->len; i++)
        source_switch(((Location *)hoard->locations->pdata[i])->source, is_on);
    hoard_commit(hoard, 0);
    agent->background->is_asleep = is_asleep;
    govern(agent);
}

static gboolean on_get_outlook(HoarderAgent *bus, GDBusMethodInvocation *call, guint64 budget,
                               Agent *agent)
{
    g_autoptr(GError) error = NULL;
    guint64 trial = MIN(budget, G_MAXINT64);
    GVariant *outlook = outlook_describe(agent, trial != 0 ? &trial : NULL, &error);
    return reply(call, outlook, error);
}

static gboolean on_set_setting(HoarderAgent *bus, GDBusMethodInvocation *call, const char *key,
                               GVariant *boxed, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) value = g_variant_get_variant(boxed);
    if (settings_change(agent, key, value, &error))
        auto_fill_reconsider(agent->background->auto_fill);
    return reply(call, NULL, error);
}

static void create(Agent *agent)
{
    agent->background = g_new0(Background, 1);
    agent->background->auto_fill = auto_fill_new(agent);
    method_connect(agent, "handle-get-outlook", G_CALLBACK(on_get_outlook));
    method_connect(agent, "handle-set-setting", G_CALLBACK(on_set_setting));
}

static void start(Agent *agent)
{
    filler_hold_background(agent->filler, TRUE);
    agent->background->conditions = conditions_new(on_conditions, agent);
    agent->background->sleep_watch = sleep_watch_new(on_sleep, agent);
}

static void stop(Agent *agent)
{
    sleep_watch_free(agent->background->sleep_watch);
    conditions_free(agent->background->conditions);
    auto_fill_stop(agent->background->auto_fill);
}

static void destroy(Agent *agent)
{
    auto_fill_free(agent->background->auto_fill);
    g_clear_pointer(&agent->background, g_free);
}

static void note_change(Agent *agent)
{
    auto_fill_note_news(agent->background->auto_fill);
}

static void note_access(Agent *agent, const Access *access)
{
    note_change(agent);
}

static void put_status(Agent *agent, GVariantDict *status)
{
    static const char *const NAMES[] = {
        [HINDRANCE_NONE] = "",
        [HINDRANCE_BATTERY] = "battery",
        [HINDRANCE_LOW_BATTERY] = "low-battery",
        [HINDRANCE_METERED] = "metered",
    };
    g_variant_dict_insert_value(status, "settings", settings_describe(agent));
    put_text(status, "filling_waits", NAMES[g_atomic_int_get(&agent->background->hindrance)]);
}

const Feature background_feature = {
    .create = create,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .note_access = note_access,
    .note_change = note_change,
    .put_status = put_status,
};
