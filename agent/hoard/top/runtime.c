#include "hoard/top/runtime.h"

#include "base/log.h"
#include "hoard/local/copies.h"
#include "hoard/local/integrity.h"
#include "hoard/local/release.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/health.h"

Runtime *runtime_of(const Location *location)
{
    return location->user_data;
}

static void on_state_changed(gpointer data)
{
    Runtime *runtime = data;
    monitor_note_state_change(runtime->monitor);
    hoard_notify_changed(runtime->location->hoard);
}

static void on_stuck_call_ended(gpointer data)
{
    monitor_wake(((Runtime *)data)->monitor);
}

static void on_change(gpointer data)
{
    sender_note_change(((Runtime *)data)->sender);
}

static void on_sync_needed(gpointer data)
{
    syncer_request(((Runtime *)data)->syncer);
}

static void on_copy_wanted(gpointer data)
{
    follower_wake(((Runtime *)data)->follower);
}

static void on_folder_appeared(gint64 folder, gpointer data)
{
    follower_note_folder(((Runtime *)data)->follower, folder);
}

static void on_file_fetched(gint64 folder, gpointer data)
{
    follower_note_download(((Runtime *)data)->follower, folder);
}

static void on_ended(gpointer data)
{
    Runtime *runtime = data;
    runtime_stop(runtime->location);
    routine_free(runtime->sweeper);
    monitor_free(runtime->monitor);
    sender_free(runtime->sender);
    freshener_free(runtime->freshener);
    follower_free(runtime->follower);
    scanner_free(runtime->scanner);
    syncer_free(runtime->syncer);
    remote_free(runtime->remote);
    g_object_unref(runtime->stop);
    g_free(runtime);
}

static void sweep(gpointer data)
{
    Runtime *runtime = data;
    Progress progress = {runtime->stop};
    if (log_failure("sweeping the copies", copies_sweep(runtime->location, &progress)))
        log_failure("checking the copies", integrity_check_all(runtime->location, 0, 0, &progress));
}

void runtime_attach(Location *location)
{
    static const SourceListener source_listener = {on_state_changed, on_stuck_call_ended};
    static const LocationListener listener = {on_change,          on_sync_needed,  on_copy_wanted,
                                              on_folder_appeared, on_file_fetched, on_ended};
    Runtime *runtime = g_new0(Runtime, 1);
    Remote *remote = runtime->remote = remote_new(location, &source_listener, runtime);
    runtime->location = location;
    runtime->syncer = syncer_new(location->hoard);
    runtime->scanner = scanner_new(remote);
    runtime->follower = follower_new(remote);
    runtime->freshener = freshener_new(remote, runtime->follower);
    runtime->sender = sender_new(remote);
    runtime->monitor = monitor_new(remote, runtime->scanner, runtime->follower, runtime->sender);
    runtime->sweeper = routine_new("sweeper", sweep, runtime);
    runtime->stop = g_cancellable_new();
    location->listener = &listener;
    location->user_data = runtime;
}

void runtime_start(Location *location)
{
    Runtime *runtime = runtime_of(location);
    monitor_start(runtime->monitor);
    if (!g_atomic_int_exchange(&runtime->is_started, TRUE))
        routine_run_within(runtime->sweeper, 0);
}

void runtime_stop(Location *location)
{
    Runtime *runtime = runtime_of(location);
    source_close(runtime->remote->source);
    g_cancellable_cancel(runtime->stop);
    routine_stop(runtime->sweeper);
    monitor_stop(runtime->monitor);
    sender_stop(runtime->sender);
    freshener_stop(runtime->freshener);
    follower_stop(runtime->follower);
    syncer_stop(runtime->syncer);
}

gboolean runtime_is_connected(const Location *location)
{
    return remote_is_connected(runtime_of(location)->remote);
}

void runtime_note_browsing(Location *location, gint64 folder)
{
    Runtime *runtime = runtime_of(location);
    monitor_note_interest(runtime->monitor);
    freshen_folder(runtime->freshener, folder);
}

static Result exchange(Runtime *runtime, const Progress *progress)
{
    RETURN_UNLESS_OK(sender_send_now(runtime->sender, progress));
    RETURN_UNLESS_OK(scanner_run(runtime->scanner, FALSE, progress));
    /* The scan may have found that something must be sent again. */
    RETURN_UNLESS_OK(sender_send_now(runtime->sender, progress));
    return follow_all(runtime->remote);
}

Result runtime_sync(Location *location, const Progress *progress)
{
    Runtime *runtime = runtime_of(location);
    RETURN_UNLESS_OK(health_check(runtime->remote, HEALTH_THOROUGH));
    Result result = exchange(runtime, progress);
    RETURN_UNLESS_OK(release_sync(location->hoard));
    view_cache_await_names(location->view_cache);
    return result;
}
