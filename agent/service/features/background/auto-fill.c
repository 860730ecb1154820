#include "service/features/background/auto-fill.h"

#include "base/routine.h"
#include "hoard/index/location.h"
#include "hoard/top/runtime.h"
#include "service/core/settings.h"

/* The calm after a start or a new location, and the time between two looks. */
#define STEP (5 * G_TIME_SPAN_MINUTE)
#define STEPS_BETWEEN_FILLS 3

struct AutoFill {
    Hoard *hoard;
    Filler *filler;
    Delegates *delegates;
    Routine *routine;
    GTimeSpan step;
    int is_allowed;  /* atomic */
    int has_changes; /* atomic */

    /* For the routine alone. */
    char *known_locations;
    gint64 due;
};

/* Returns the locations' names, in one string. */
static char *list_locations(AutoFill *auto_fill, gboolean *is_any_connected)
{
    GString *names = g_string_new(NULL);
    g_autoptr(GPtrArray) locations = locations_list(auto_fill->hoard);
    g_autoptr(GPtrArray) delegates = delegates_list(auto_fill->delegates);
    *is_any_connected = delegates->len > 0 && delegates_are_usable(auto_fill->delegates);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        g_string_append_printf(names, "%s/", location->name);
        *is_any_connected |= runtime_is_connected(location);
    }
    for (guint i = 0; i < delegates->len; i++)
        g_string_append_printf(names, "%s/", ((Delegate *)delegates->pdata[i])->name);
    return g_string_free(names, FALSE);
}

static void note_change(gpointer auto_fill)
{
    g_atomic_int_set(&((AutoFill *)auto_fill)->has_changes, TRUE);
}

static void note_access(const Access *access, gpointer auto_fill)
{
    note_change(auto_fill);
}

static void look(gpointer data)
{
    AutoFill *auto_fill = data;
    gint64 now = g_get_monotonic_time();
    gboolean is_connected = FALSE;
    g_autofree char *former = auto_fill->known_locations;
    auto_fill->known_locations = list_locations(auto_fill, &is_connected);
    if (g_strcmp0(former, auto_fill->known_locations) != 0)
        auto_fill->due = now + auto_fill->step;

    gboolean is_on = FALSE;
    if (g_atomic_int_get(&auto_fill->is_allowed) &&
        !settings_read(auto_fill->hoard, SETTING_AUTO_FILL, &is_on)) {
        routine_run_within(auto_fill->routine, auto_fill->step);
        return;
    }
    if (!is_on) {
        filler_want_top_up(auto_fill->filler, FALSE);
        /* That may have cut a fill short. */
        note_change(auto_fill);
        return;
    }
    if (is_connected && now >= auto_fill->due &&
        g_atomic_int_exchange(&auto_fill->has_changes, FALSE)) {
        auto_fill->due = now + STEPS_BETWEEN_FILLS * auto_fill->step;
        filler_want_top_up(auto_fill->filler, TRUE);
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

AutoFill *auto_fill_new(Core *core, Filler *filler, Delegates *delegates)
{
    static const CoreListener listener = {.note_access = note_access, .note_change = note_change};
    AutoFill *auto_fill = g_new0(AutoFill, 1);
    auto_fill->hoard = core->hoard;
    auto_fill->filler = filler;
    auto_fill->delegates = delegates;
    auto_fill->step = choose_step();
    auto_fill->has_changes = TRUE;
    auto_fill->routine = routine_new("auto-fill", look, auto_fill);
    core_listen(core, &listener, auto_fill);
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
