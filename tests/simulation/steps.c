#include "steps.h"

#include <unistd.h>

#include "actors/browsing.h"
#include "actors/choices.h"
#include "actors/damage.h"
#include "actors/other-side.h"
#include "actors/user-files.h"
#include "actors/user-names.h"
#include "faults/crash.h"
#include "faults/fake-disk.h"
#include "faults/fake-source.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/eviction.h"
#include "oracle/survival.h"

#define MOST_WANTED 6

static GSList *background; /* Coroutines */

static void change_view(void)
{
    static const Action actions[] = {
        {20, user_write},
        {10, user_edit},
        {10, user_save},
        {12, user_rename},
        {8, user_delete},
        {1, user_delete_tree},
        {4, user_make_folder},
        {2, user_set_mode},
        {1, user_make_symlink},
        {8, user_go_on_with_open_file},
        {3, user_resolve_conflict},
    };
    crash_set_phase(PHASE_WRITING, TRUE);
    CHOOSE_ACTION(actions)->perform();
    crash_set_phase(PHASE_WRITING, FALSE);
}

static void wait_a_while(void)
{
    GTimeSpan time = random_scaled(10 * MILLISECOND, 20 * SECOND);
    trace(TRACE_STEPS, "user: waits for %.2f s", (double)time / SECOND);
    scheduler_sleep(time);
}

static void fill(void)
{
    g_autoptr(GPtrArray) entries = agent_peek_all();
    const char *wanted[MOST_WANTED + 1] = {0};
    for (gint64 i = entries->len > 0 ? random_between(0, MOST_WANTED) : 0; i-- > 0;)
        wanted[i] = ((Entry *)entries->pdata[random_below(entries->len)])->path;
    trace(TRACE_STEPS, "user: fills the hoard");
    eviction_check_fill(wanted, user_has_open);
}

static void set_budget(void)
{
    guint64 bytes = random_scaled(100, 16 << 20);
    trace(TRACE_STEPS, "user: sets the budget to %" G_GUINT64_FORMAT, bytes);
    agent_set_budget(bytes);
}

static void toggle_pin(void)
{
    g_autoptr(Entry) entry = browsing_find_entry();
    if (entry == NULL)
        return;
    trace(TRACE_STEPS, "user: %s %s", entry->is_pinned ? "unpins" : "pins", entry->path);
    agent_set_pin(entry->path, !entry->is_pinned);
}

static void switch_source(void)
{
    gboolean is_online = !random_one_in(6);
    trace(TRACE_STEPS, "user: goes %s", is_online ? "online" : "offline");
    agent_switch(is_online);
    if (is_online && fake_source_is_mounted())
        agent_vouch_for_source();
}

static gpointer run_sync(gpointer data)
{
    trace(TRACE_STEPS, "user: syncs");
    gboolean is_done = agent_sync();
    trace(TRACE_STEPS, "  the sync %s", is_done ? "is done" : "fails");
    return NULL;
}

static void sync_location(void)
{
    if (random_one_in(2))
        run_sync(NULL);
    else
        background = g_slist_prepend(background, scheduler_spawn("sync", run_sync, NULL));
}

static gpointer run_other_side(gpointer data)
{
    scheduler_sleep(random_scaled(MILLISECOND, 4 * SECOND));
    other_side_act();
    return NULL;
}

static void wake_other_side(void)
{
    background = g_slist_prepend(background, scheduler_spawn("other side", run_other_side, NULL));
}

static void trouble_source(void)
{
    if (random_one_in(4))
        fake_source_end_trouble();
    else
        fake_source_start_trouble(choose_name(FALSE));
}

static void damage(void)
{
    if (random_one_in(2))
        damage_lose_unsent_file();
    else
        damage_spoil_copy();
}

static void plan_crash(End end)
{
    if (random_one_in(6))
        crash_now(end);
    crash_plan(end, random_below(PHASE_STARTING));
}

static void plan_kill(void)
{
    plan_crash(END_KILLED);
}

static void plan_power_cut(void)
{
    plan_crash(END_POWER_CUT);
}

static void stop_agent(void)
{
    trace(TRACE_STEPS, "user: stops the agent");
    steps_finish();
    agent_stop();
    _exit(END_STOPPED);
}

static int weigh(Hazards hazard, int weight)
{
    return (world->hazards & hazard) ? weight : 0;
}

void steps_take_one(void)
{
    const Action actions[] = {
        {400, change_view},
        {100, user_read},
        {170, wait_a_while},
        {40, fill},
        {10, set_budget},
        {10, toggle_pin},
        {25, switch_source},
        {20, sync_location},
        {20, survival_check_versions},
        {1, stop_agent},
        {weigh(HAS_OTHER_SIDE, 140), wake_other_side},
        {weigh(HAS_SOURCE_FAULTS, 50), trouble_source},
        {weigh(HAS_DISK_FAULTS, 20), fake_disk_start_trouble},
        {weigh(HAS_DAMAGE, 12), damage},
        {weigh(HAS_KILLS, 12), plan_kill},
        {weigh(HAS_POWER_CUTS, 24), plan_power_cut},
    };
    CHOOSE_ACTION(actions)->perform();
}

void steps_finish(void)
{
    user_close_all();
    for (; background != NULL; background = g_slist_delete_link(background, background))
        scheduler_join(background->data);
}
