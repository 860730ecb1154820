/* How a source waits for its jobs, with a fake in place of the workers. */
#include <errno.h>

#include "fixture.h"
#include "source/calls/probe.h"
#include "source/workers/workers.h"

static struct {
    int lost_answer; /* the errno that a change gives after it has been made */
    Source *leaves;  /* is disconnected, with the next job left undone */
    GCancellable *cancels;
    gboolean is_silent;
    gboolean has_started; /* so that it cannot be withdrawn */
    Job *held;
    guint pings;
} fake;

static GString *log_lines;

Workers *workers_new(void)
{
    fake = (typeof(fake)){0};
    return NULL;
}

void workers_submit(Workers *workers, Job *job)
{
    if (fake.is_silent || fake.leaves != NULL || fake.cancels != NULL) {
        g_assert_null(fake.held);
        fake.held = job_ref(job);
        g_cancellable_cancel(g_steal_pointer(&fake.cancels));
        if (fake.leaves != NULL)
            source_disconnect(g_steal_pointer(&fake.leaves), SOURCE_UNMOUNTED);
        return;
    }
    fake.pings += g_str_equal(job->name, "ping");
    Result result = job_perform(job);
    gboolean is_lost = fake.lost_answer != 0 && job->kind == JOB_CHANGES;
    job_finish(job, is_lost ? result_from_source(fake.lost_answer) : result);
}

gboolean workers_withdraw(Workers *workers, Job *job)
{
    if (!fake.has_started)
        g_clear_pointer(&fake.held, job_unref);
    return !fake.has_started;
}

void workers_close(Workers *workers)
{
}

static Result finish_held_job(void)
{
    g_autoptr(Job) job = g_steal_pointer(&fake.held);
    Result result = job_perform(job);
    job_finish(job, result);
    return result;
}

static void test_lost_answer(Fixture *fixture, gconstpointer unused)
{
    fake.lost_answer = EBUSY;
    assert_failure(source_make_folder(fixture->source, "one", NULL), SIDE_SOURCE, EBUSY);
    g_assert_cmpuint(fake.pings, ==, 0);
    fake.lost_answer = ECONNRESET;
    assert_failure(source_make_folder(fixture->source, "two", NULL), SIDE_SOURCE, ECONNRESET);
    g_assert_cmpuint(fake.pings, ==, 1);
    g_assert_cmpint(source_get_state(fixture->source), ==, SOURCE_CONNECTED);
}

static void test_withdrawn_change(Fixture *fixture, gconstpointer unused)
{
    fake.leaves = fixture->source;
    assert_outcome(source_make_folder(fixture->source, "new", NULL), OUTCOME_OFFLINE);
    g_assert_null(fake.held);
    g_assert_false(source_has_stuck_change(fixture->source));
}

static void test_late_change(Fixture *fixture, gconstpointer unused)
{
    fake.leaves = fixture->source;
    fake.has_started = TRUE;
    assert_outcome(source_make_folder(fixture->source, "new", NULL), OUTCOME_OFFLINE);
    g_assert_true(source_has_stuck_change(fixture->source));
    assert_outcome(finish_held_job(), OUTCOME_OK);
    g_assert_false(source_has_stuck_change(fixture->source));
    g_assert_cmpuint(fixture->stuck_calls_ended, ==, 1);
}

static void test_cancelled_upload_outlives_its_source(Fixture *fixture, gconstpointer unused)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Waiter waiter = {.cancellable = cancellable};
    Upload upload = fixture_make_upload(fixture, "new");
    fake.cancels = cancellable;
    fake.has_started = TRUE;
    assert_outcome(source_upload(fixture->source, &upload, &waiter, NULL), OUTCOME_CANCELLED);
    source_free(fixture->source);
    assert_outcome(finish_held_job(), OUTCOME_CANCELLED);
    g_assert_false(fixture_has(fixture, "new"));
    g_assert_cmpuint(fixture->stuck_calls_ended, ==, 0);
    fixture->source = source_new(fixture->root, NULL, NULL, NULL);
}

static void test_silent_probe(Fixture *fixture, gconstpointer unused)
{
    g_autoptr(Probe) probe = NULL;
    fake.is_silent = fake.has_started = TRUE;
    assert_failure(source_probe(fixture->source, NULL, NULL, NULL, &probe), SIDE_SOURCE, ETIMEDOUT);
    /* This one is not submitted, while the first is stuck. */
    assert_failure(source_probe(fixture->source, NULL, NULL, NULL, &probe), SIDE_SOURCE, ETIMEDOUT);
    fake.is_silent = FALSE;
    assert_outcome(finish_held_job(), OUTCOME_CANCELLED);
    assert_outcome(source_probe(fixture->source, NULL, NULL, NULL, &probe), OUTCOME_OK);
}

static GLogWriterOutput note_line(GLogLevelFlags level, const GLogField *fields, gsize count,
                                  gpointer lines)
{
    for (gsize i = 0; i < count; i++) {
        if (g_str_equal(fields[i].key, "MESSAGE"))
            g_string_append_printf(lines, "%s\n", (const char *)fields[i].value);
    }
    return g_log_writer_default(level, fields, count, NULL);
}

static void test_log(Fixture *fixture, gconstpointer unused)
{
    g_string_truncate(log_lines, 0);
    assert_outcome(source_make_folder(fixture->source, "secret", NULL), OUTCOME_OK);
    source_disconnect(fixture->source, SOURCE_SILENT);
    source_disconnect(fixture->source, SOURCE_SILENT);
    g_assert_true(g_regex_match_simple("^source-operation \\[nas]: make-folder, \\d+ ms: ok\n"
                                       "source-state \\[nas]: silent, was connected\n$",
                                       log_lines->str, 0, 0));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_setenv("HOARDER_LOG", "info", TRUE);
    log_lines = g_string_new("");
    g_log_set_writer_func(note_line, log_lines, NULL);
    fixture_add_test("/waiting/log", test_log);
    fixture_add_test("/waiting/lost-answer", test_lost_answer);
    fixture_add_test("/waiting/withdrawn-change", test_withdrawn_change);
    fixture_add_test("/waiting/late-change", test_late_change);
    fixture_add_test("/waiting/cancelled-upload-outlives-its-source",
                     test_cancelled_upload_outlives_its_source);
    fixture_add_test("/waiting/silent-probe", test_silent_probe);
    return g_test_run();
}
