#include "hoard/send/sender.h"

#include "base/log.h"
#include "base/routine.h"
#include "hoard/index/transaction.h"
#include "hoard/local/open-files.h"
#include "hoard/send/stages.h"
#include "hoard/send/upload-queue.h"

/* Long enough for a save or a commit to be over, and for temporary files to be gone. */
#define QUIET_TIME G_TIME_SPAN_SECOND
#define LONGEST_DELAY (5 * G_TIME_SPAN_SECOND)

#define WAITING_INTERVAL (2 * G_TIME_SPAN_SECOND)
#define FIRST_RETRY_INTERVAL (5 * G_TIME_SPAN_SECOND)
#define LAST_RETRY_INTERVAL (10 * G_TIME_SPAN_MINUTE)
#define MOST_PASSES 8

/* The kernel tells of a file's last close a moment after the program has gone on. */
#define RELEASE_WAIT (500 * G_TIME_SPAN_MILLISECOND)
#define RELEASE_STEP (5 * G_TIME_SPAN_MILLISECOND)

struct Sender {
    SendState state;
    Hoard *hoard;
    Routine *routine;

    GMutex lock;
    gint64 first_change; /* since the last round began, or 0 */
    gint64 last_change;

    GMutex turn; /* held for a round, and covers the rest */
    GTimeSpan retry_interval;
    gint64 next_retry;
};

static void schedule(Sender *sender, const PassOutcome *outcome, gboolean has_retried)
{
    gint64 now = g_get_monotonic_time();
    if (!outcome->has_refusals) {
        sender->retry_interval = 0;
    } else if (has_retried || sender->retry_interval == 0) {
        sender->retry_interval =
            CLAMP(2 * sender->retry_interval, FIRST_RETRY_INTERVAL, LAST_RETRY_INTERVAL);
        sender->next_retry = now + sender->retry_interval;
    }
    if (outcome->has_refusals)
        routine_run_within(sender->routine, sender->next_retry - now);
    if (outcome->has_waiting || outcome->goes_again)
        routine_run_within(sender->routine, WAITING_INTERVAL);
}

static PassOutcome run_round(Sender *sender, PassOptions options, const Progress *progress)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&sender->turn);
    /* Whoever asks may have just mended the cause, so the intervals start short again. */
    if (options.retries_refusals)
        sender->retry_interval = 0;
    gboolean retries = options.retries_refusals || g_get_monotonic_time() >= sender->next_retry;
    PassOutcome outcome = {.goes_again = TRUE};
    for (int pass = 0; pass < MOST_PASSES && outcome.goes_again && result_is_ok(outcome.result);
         pass++) {
        options.retries_refusals = retries && pass == 0;
        outcome = stages_run(&sender->state, options, progress);
    }
    /* A source that comes back wakes the sender, but may do so before this round has ended. */
    outcome.has_waiting |= !log_failure("sending", outcome.result);
    if (remote_is_connected(sender->state.remote))
        schedule(sender, &outcome, retries);
    return outcome;
}

/* Returns how much longer to wait. */
static GTimeSpan take_changes(Sender *sender)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&sender->lock);
    GTimeSpan rest = MIN(sender->last_change + QUIET_TIME, sender->first_change + LONGEST_DELAY) -
                     g_get_monotonic_time();
    if (sender->first_change != 0 && rest > 0)
        return rest;
    sender->first_change = 0;
    return 0;
}

static void run_in_background(gpointer data)
{
    Sender *sender = data;
    GTimeSpan rest = take_changes(sender);
    if (rest > 0) {
        routine_run_within(sender->routine, rest);
        return;
    }
    if (remote_is_connected(sender->state.remote) && !hoard_spares_sources(sender->hoard))
        run_round(sender, (PassOptions){.gives_way = TRUE}, NULL);
}

static void on_upload_ended(GTimeSpan delay, gpointer sender)
{
    sender_wake(sender, delay);
}

Sender *sender_new(Remote *remote)
{
    Sender *sender = g_new0(Sender, 1);
    sender->hoard = remote->location->hoard;
    sender->state.remote = remote;
    sender->state.uploads = upload_queue_new(remote, on_upload_ended, sender);
    sender->state.hesitated = g_hash_table_new(NULL, NULL);
    sender->routine = routine_new("sender", run_in_background, sender);
    g_mutex_init(&sender->lock);
    g_mutex_init(&sender->turn);
    return sender;
}

void sender_stop(Sender *sender)
{
    routine_stop(sender->routine);
    upload_queue_stop(sender->state.uploads);
}

void sender_free(Sender *sender)
{
    routine_free(sender->routine);
    upload_queue_free(sender->state.uploads);
    g_hash_table_unref(sender->state.hesitated);
    g_mutex_clear(&sender->lock);
    g_mutex_clear(&sender->turn);
    g_free(sender);
}

void sender_note_change(Sender *sender)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&sender->lock);
    sender->last_change = g_get_monotonic_time();
    if (sender->first_change != 0)
        return;
    sender->first_change = sender->last_change;
    routine_run_within(sender->routine, QUIET_TIME);
}

void sender_wake(Sender *sender, GTimeSpan delay)
{
    routine_run_within(sender->routine, delay);
}

static gboolean has_closing_files(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return open_files_have_writers(hoard);
}

static gint64 get_last_change(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return MAX(hoard->last_change, g_get_real_time());
}

Result sender_send_now(Sender *sender, const Progress *progress)
{
    gint64 deadline = g_get_monotonic_time() + RELEASE_WAIT;
    while (has_closing_files(sender->hoard) && g_get_monotonic_time() < deadline)
        g_usleep(RELEASE_STEP);

    gint64 newest = get_last_change(sender->hoard);
    for (gboolean is_first = TRUE;; is_first = FALSE) {
        PassOutcome outcome =
            run_round(sender, (PassOptions){.retries_refusals = is_first}, progress);
        gboolean has_more = (outcome.oldest_deferred != 0 && outcome.oldest_deferred <= newest) ||
                            (is_first && outcome.is_retrying);
        if (!result_is_ok(outcome.result) || !has_more)
            return outcome.result;
        RETURN_UNLESS_OK(upload_queue_await(sender->state.uploads, progress));
    }
}
