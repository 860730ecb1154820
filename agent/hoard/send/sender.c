#include "hoard/send/sender.h"

#include <errno.h>

#include "base/routine.h"
#include "hoard/local/open-file.h"
#include "hoard/send/pass.h"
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
    Location *location;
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
    for (int pass = 0; pass < MOST_PASSES && outcome.goes_again && outcome.error == 0; pass++) {
        options.retries_refusals = retries && pass == 0;
        outcome = pass_run(sender->location, options, progress);
    }
    /* A source that comes back wakes the sender, but may do so before this round has ended. */
    outcome.has_waiting |= outcome.error != 0;
    if (location_is_connected(sender->location))
        schedule(sender, &outcome, retries);
    return outcome;
}

/* Returns how much longer to wait. */
static GTimeSpan take_changes(Sender *sender, gboolean *has_changes)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&sender->lock);
    *has_changes = sender->first_change != 0;
    GTimeSpan rest = MIN(sender->last_change + QUIET_TIME, sender->first_change + LONGEST_DELAY) -
                     g_get_monotonic_time();
    if (*has_changes && rest > 0)
        return rest;
    sender->first_change = 0;
    return 0;
}

static void run_in_background(gpointer data)
{
    Sender *sender = data;
    Hoard *hoard = sender->location->hoard;
    gboolean has_changes = FALSE;
    GTimeSpan rest = take_changes(sender, &has_changes);
    if (rest > 0) {
        routine_run_within(sender->routine, rest);
        return;
    }
    /* Renames and deletions have no close to force them to the disk. */
    if (has_changes)
        db_sync(hoard->db);
    if (location_is_connected(sender->location) && !hoard_spares_sources(hoard))
        run_round(sender, (PassOptions){.gives_way = TRUE}, NULL);
}

Sender *sender_new(Location *location)
{
    Sender *sender = g_new0(Sender, 1);
    sender->location = location;
    sender->routine = routine_new("sender", run_in_background, sender);
    g_mutex_init(&sender->lock);
    g_mutex_init(&sender->turn);
    return sender;
}

void sender_stop(Sender *sender)
{
    routine_stop(sender->routine);
}

void sender_free(Sender *sender)
{
    routine_free(sender->routine);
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
    hoard_begin(hoard);
    gboolean has_any = open_files_have_writers(hoard);
    hoard_commit(hoard, 0);
    return has_any;
}

static gint64 get_last_change(Hoard *hoard)
{
    hoard_begin(hoard);
    gint64 last_change = MAX(hoard->last_change, g_get_real_time());
    hoard_commit(hoard, 0);
    return last_change;
}

int sender_send_now(Sender *sender, const Progress *progress)
{
    gint64 deadline = g_get_monotonic_time() + RELEASE_WAIT;
    while (has_closing_files(sender->location->hoard) && g_get_monotonic_time() < deadline)
        g_usleep(RELEASE_STEP);

    gint64 newest = get_last_change(sender->location->hoard);
    for (gboolean is_first = TRUE;; is_first = FALSE) {
        PassOutcome outcome =
            run_round(sender, (PassOptions){.retries_refusals = is_first}, progress);
        gboolean has_more = (outcome.oldest_put_off != 0 && outcome.oldest_put_off <= newest) ||
                            (is_first && outcome.is_retrying);
        if (outcome.error != 0 || !has_more)
            return outcome.error;
        int error = upload_queue_await(sender->location->upload_queue, progress);
        if (error != 0)
            return error;
    }
}
