#include "service/background/auto-fill.h"

#include "base/routine.h"
#include "hoard/index/location.h"
#include "service/background/settings.h"
#include "service/delegates/registry.h"
#include "service/filler.h"

/* The calm after a start or a new location, and the time between two looks. */
#define STEP (5 * G_TIME_SPAN_MINUTE)
#define STEPS_BETWEEN_FILLS 3

struct AutoFill {
    Agent *agent;
    Routine *routine;
    GTimeSpan step;
    int is_allowed; /* atomic */
    int has_news;   /* atomic */

    /* For the routine alone. */
    char *known_locations;
    gint64 due;
};

/* Returns the locations' names, in one string. */
static char *survey_locations(Agent *agent, gboolean *is_any_connected)
{
    GString *names = g_string_new(NULL);
    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    *is_any_connected = delegates->len > 0 && delegates_are_usable(agent);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        g_string_append_printf(names, "%s/", location->name);
        *is_any_connected |= location_is_connected(location);
    }
    for (guint i = 0; i < delegates->len; i++)
        g_string_append_printf(names, "%s/", ((Delegate *)delegates->pdata[i])->name);
    return g_string_free(names, FALSE);
}

static void look(gpointer data)
{
    AutoFill *auto_fill = data;
    Agent *agent = auto_fill->agent;
    gint64 now = g_get_monotonic_time();
    gboolean is_connected = FALSE;
    g_autofree char *former = auto_fill->known_locations;
    auto_fill->known_locations = survey_locations(agent, &is_connected);
    if (g_strcmp0(former, auto_fill->known_locations) != 0)
        auto_fill->due = now + auto_fill->step;

    if (!g_atomic_int_get(&auto_fill->is_allowed) || !settings_is_on(agent, SETTING_AUTO_FILL)) {
        filler_want_top_up(agent->filler, FALSE);
        /* That may have cut a fill short. */
        auto_fill_note_news(auto_fill);
        return;
    }
    if (is_connected && now >= auto_fill->due &&
        g_atomic_int_exchange(&auto_fill->has_news, FALSE)) {
        auto_fill->due = now + STEPS_BETWEEN_FILLS * auto_fill->step;
        filler_want_top_up(agent->filler, TRUE);
    }
    routine_run_within(auto_fill->routine, auto_fill->step);
}

static GTimeSpan choose_step(void)
{
    const char *text = g_getenv("HOARDER_AUTO_FILL_STEP_MS");
    gint64 milliseconds = 0;
    if (text != NULL && g_ascii_string_to_signed(text, 10, 1, G_MAXINT32, &milliseconds, NULL))
        return milliseconds * G_TIME_SPAN_MILLISECOND;
    return STEP;
}

AutoFill *auto_fill_new(Agent *agent)
{
    AutoFill *auto_fill = g_new0(AutoFill, 1);
    auto_fill->agent = agent;
    auto_fill->step = choose_step();
    auto_fill->has_news = TRUE;
    auto_fill->routine = routine_new("auto-fill", look, auto_fill);
    return auto_fill;
}

void auto_fill_stop(AutoFill *auto_fill)
{
    routine_stop(auto_fill->routine);
}

void auto_fill_free(AutoFill *auto_fill)
{
    routine_free(auto_fill->routine);
    g_free(auto_fill->known_locations);
    g_free(auto_fill);
}

void auto_fill_allow(AutoFill *auto_fill, gboolean is_allowed)
{
    g_atomic_int_set(&auto_fill->is_allowed, is_allowed);
    auto_fill_reconsider(auto_fill);
}

void auto_fill_reconsider(AutoFill *auto_fill)
{
    routine_run_within(auto_fill->routine, 0);
}

void auto_fill_note_news(AutoFill *auto_fill)
{
    g_atomic_int_set(&auto_fill->has_news, TRUE);
}
