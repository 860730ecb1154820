#include "run.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "actors/other-side.h"
#include "faults/change-times.h"
#include "faults/crash.h"
#include "faults/disk-log.h"
#include "faults/fake-disk.h"
#include "faults/fake-source.h"
#include "faults/power-cut.h"
#include "machine/scheduler.h"
#include "oracle/convergence.h"
#include "oracle/source-guard.h"
#include "oracle/survival.h"
#include "oracle/versions.h"
#include "steps.h"

/* In real time, for a loop that never reaches the scheduler. A life takes well under a second. */
#define WATCHDOG_SECONDS 300

static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, gsize count,
                                  gpointer data)
{
    for (const GLogField *field = fields; field < fields + count; field++) {
        if (!g_str_equal(field->key, "MESSAGE"))
            continue;
        if (level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL))
            violation("%s", (const char *)field->value);
        trace(TRACE_CALLS, "    log: %s", (const char *)field->value);
    }
    return G_LOG_WRITER_HANDLED;
}

static void restart_agent(void)
{
    trace(TRACE_STEPS, "the agent starts");
    gint64 start = world->now;
    if ((world->hazards & HAS_KILLS) && random_one_in(12))
        crash_plan(END_KILLED, PHASE_STARTING);
    if ((world->hazards & HAS_POWER_CUTS) && random_one_in(12))
        crash_plan(END_POWER_CUT, PHASE_STARTING);
    crash_set_phase(PHASE_STARTING, TRUE);
    g_autofree char *failure = agent_load();
    crash_set_phase(PHASE_STARTING, FALSE);
    if (failure != NULL && fake_disk_last_failure() < start)
        violation("the agent cannot start: %s", failure);
    if (failure != NULL)
        _exit(END_STOPPED);
    survival_check_names();
    survival_check_versions();
}

/* Twice, since a restart must bring nothing back that was settled. */
static End finish_run(gboolean is_calm_life)
{
    scheduler_expect_progress();
    crash_call_off();
    fake_source_end_trouble();
    fake_disk_end_trouble();
    steps_finish();
    agent_switch(TRUE);
    convergence_check();
    survival_check_versions();
    if (is_calm_life)
        convergence_check_disk();
    agent_stop();
    world->step = RUN_STEPS + 1;
    return is_calm_life ? END_OF_RUN : END_STOPPED;
}

static G_NORETURN void live(gboolean is_first)
{
    alarm(WATCHDOG_SECONDS);
    g_setenv("HOARDER_LOG", world->trace_level == TRACE_CALLS ? "debug" : "", TRUE);
    g_log_set_writer_func(write_log, NULL, NULL);
    g_random_set_seed((guint32)random_next(&world->random));
    scheduler_start();
    if (is_first)
        agent_add_location();
    else
        restart_agent();
    agent_resume();
    while (world->step < RUN_STEPS) {
        world->step++;
        scheduler_expect_progress();
        steps_take_one();
    }
    _exit(finish_run(world->step > RUN_STEPS));
}

static End fork_life(gboolean is_first)
{
    pid_t child = fork();
    if (child == 0)
        live(is_first);
    int status = 0;
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    if (WIFSIGNALED(status))
        violation("the agent ends with SIG%s", sigabbrev_np(WTERMSIG(status)));
    if (WEXITSTATUS(status) != END_OF_RUN && WEXITSTATUS(status) < END_STOPPED)
        _exit(EXIT_FAILURE);
    return WEXITSTATUS(status);
}

static void create_world(const RunOptions *options)
{
    disk_log_create();
    change_times_create();
    world_create(options->seed, options->scratch, options->trace_level);
    /* Three in four of the hazards. */
    guint64 some = random_next(&world->random);
    world->hazards = (some | random_next(&world->random)) & options->allowed_hazards;
    versions_create();
    source_guard_create();
    survival_create();
    fake_source_create();
    fake_disk_create();
    other_side_populate();
}

guint64 run_seed(const RunOptions *options)
{
    create_world(options);
    for (gboolean is_first = TRUE;; is_first = FALSE) {
        gint64 start = world->now;
        End end = fork_life(is_first);
        if (end == END_OF_RUN)
            return world->fingerprint;
        if (end == END_POWER_CUT) {
            survival_note_power_cut(MAX(start, fake_disk_last_failure()));
            power_cut();
        }
        world->now += random_scaled(100 * MILLISECOND, 10 * MINUTE);
        while ((world->hazards & HAS_OTHER_SIDE) && random_one_in(2))
            other_side_act();
    }
}
