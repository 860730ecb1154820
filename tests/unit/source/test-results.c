/* What calls on a real folder, made by the real workers, give when a system call fails. */
#include <errno.h>
#include <glib/gstdio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "fixture.h"

/* The errno that each call fails with, or 0. */
static struct {
    _Atomic int write;
    _Atomic int file_sync;
    _Atomic int folder_sync;
    _Atomic int rename;
    _Atomic int statfs;
} faults;

static gboolean fails(int number)
{
    if (number != 0)
        errno = number;
    return number != 0;
}

#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(ssize_t, pwrite64, int fd, const void *data, size_t length, off_t offset)
{
    return fails(faults.write) ? -1 : __real_pwrite64(fd, data, length, offset);
}

WRAP(int, fdatasync, int fd)
{
    return fails(faults.file_sync) ? -1 : __real_fdatasync(fd);
}

WRAP(int, fsync, int fd)
{
    struct stat status;
    gboolean is_folder = fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
    return fails(is_folder ? faults.folder_sync : faults.file_sync) ? -1 : __real_fsync(fd);
}

WRAP(int, renameat2, int from_folder, const char *from, int folder, const char *name, guint flags)
{
    return fails(faults.rename) ? -1 : __real_renameat2(from_folder, from, folder, name, flags);
}

WRAP(int, fstatfs64, int fd, struct statfs *status)
{
    return fails(faults.statfs) ? -1 : __real_fstatfs64(fd, status);
}

static Result download(Fixture *fixture, const char *path, const char *local)
{
    Facts facts = {.size = 1};
    Digest digest;
    Result result = source_download(fixture->source, path, local, G_MAXINT, NULL, &facts, &digest);
    g_assert_cmpint(facts.size, ==, result_is_ok(result) ? CONTENT_SIZE : 0);
    g_assert_cmpint(g_file_test(local, G_FILE_TEST_EXISTS), ==, result_is_ok(result));
    return result;
}

static Result upload(Fixture *fixture, const char *path)
{
    Upload sent = fixture_make_upload(fixture, path);
    return source_upload(fixture->source, &sent, NULL, NULL);
}

static void test_failing_local_disk(Fixture *fixture, gconstpointer unused)
{
    static const int numbers[] = {ENOSPC, EDQUOT, EFBIG, EIO};
    /* So that any ping would disconnect. */
    faults.statfs = ENOTCONN;
    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
        faults.write = numbers[i];
        assert_failure(download(fixture, "file", fixture->local), SIDE_LOCAL, numbers[i]);
        faults.write = 0;
        faults.file_sync = numbers[i];
        assert_failure(download(fixture, "file", fixture->local), SIDE_LOCAL, numbers[i]);
        faults.file_sync = 0;
    }
    faults.statfs = 0;
    assert_outcome(download(fixture, "file", fixture->local), OUTCOME_OK);
}

static void test_only_the_source_says_absent(Fixture *fixture, gconstpointer unused)
{
    g_autofree char *in_no_folder = g_build_filename(fixture->local, "copy", NULL);
    assert_failure(download(fixture, "file", in_no_folder), SIDE_LOCAL, ENOENT);
    assert_outcome(download(fixture, "other", fixture->local), OUTCOME_ABSENT);
    assert_outcome(download(fixture, "file/below", fixture->local), OUTCOME_ABSENT);
    g_assert_cmpint(g_rename(fixture->root, fixture->local), ==, 0);
    assert_outcome(download(fixture, "file", in_no_folder), OUTCOME_OFFLINE);
}

static void test_larger_than_allowed(Fixture *fixture, gconstpointer unused)
{
    Facts facts;
    Digest digest;
    assert_outcome(source_download(fixture->source, "file", fixture->local, CONTENT_SIZE - 1, NULL,
                                   &facts, &digest),
                   OUTCOME_CHANGED);
    g_assert_cmpint(facts.size, ==, CONTENT_SIZE);
    g_assert_false(g_file_test(fixture->local, G_FILE_TEST_EXISTS));
}

static void test_errnos_are_no_signals(Fixture *fixture, gconstpointer unused)
{
    static const int numbers[] = {EBUSY, EAGAIN, ECANCELED, EALREADY, EFBIG, ENOSPC, ENETDOWN, EIO};
    _Atomic int *calls[] = {&faults.write, &faults.file_sync, &faults.rename};
    for (gsize call = 0; call < G_N_ELEMENTS(calls); call++) {
        for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
            *calls[call] = numbers[i];
            assert_failure(upload(fixture, "new"), SIDE_SOURCE, numbers[i]);
        }
        *calls[call] = 0;
    }
    g_assert_false(fixture_has(fixture, "new"));
}

static void test_broken_connection(Fixture *fixture, gconstpointer unused)
{
    faults.write = faults.statfs = EIO;
    assert_outcome(upload(fixture, "new"), OUTCOME_OFFLINE);
    faults.write = faults.statfs = 0;
    g_assert_cmpint(source_get_state(fixture->source), ==, SOURCE_FAILING);
}

static void test_failed_folder_sync(Fixture *fixture, gconstpointer unused)
{
    static const int numbers[] = {ENOSPC, EDQUOT, EROFS, EIO};
    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
        faults.folder_sync = numbers[i];
        g_autofree char *path = g_strdup_printf("new-%d", numbers[i]);
        assert_failure(upload(fixture, path), SIDE_SOURCE, numbers[i]);
    }
    faults.folder_sync = 0;
}

static void test_unsupported_calls(Fixture *fixture, gconstpointer unused)
{
    faults.file_sync = faults.folder_sync = faults.rename = EINVAL;
    assert_outcome(upload(fixture, "new"), OUTCOME_OK);
    faults.file_sync = faults.folder_sync = faults.rename = 0;
    g_assert_true(fixture_has(fixture, "new"));
}

static void test_own_checks(Fixture *fixture, gconstpointer unused)
{
    Source *source = fixture->source;
    assert_outcome(upload(fixture, "file"), OUTCOME_CHANGED);
    assert_outcome(source_make_folder(source, "file", NULL), OUTCOME_CHANGED);

    Upload sent = fixture_make_upload(fixture, "new");
    sent.is_staged = TRUE;
    assert_outcome(source_upload(source, &sent, NULL, NULL), OUTCOME_CHANGED);
    sent.is_staged = FALSE;
    g_assert_cmpint(truncate(fixture->local, 1), ==, 0);
    assert_outcome(source_upload(source, &sent, NULL, NULL), OUTCOME_CHANGED);
    g_assert_cmpint(g_unlink(fixture->local), ==, 0);
    assert_outcome(source_upload(source, &sent, NULL, NULL), OUTCOME_CHANGED);
    g_assert_false(fixture_has(fixture, "new"));
}

static void test_unreadable_content(Fixture *fixture, gconstpointer unused)
{
    Upload sent = fixture_make_upload(fixture, "new");
    sent.content = g_get_user_cache_dir();
    assert_failure(source_upload(fixture->source, &sent, NULL, NULL), SIDE_LOCAL, EISDIR);
}

static void test_move_and_remove(Fixture *fixture, gconstpointer unused)
{
    Source *source = fixture->source;
    Sighting seen;
    assert_outcome(source_move(source, "file", "folder/file", &(Sighting){0}), OUTCOME_ABSENT);
    assert_outcome(source_move(source, "folder/file", "new", &(Sighting){0}), OUTCOME_ABSENT);
    assert_outcome(source_move(source, "file", "new", &(Sighting){0}), OUTCOME_OK);
    assert_outcome(source_sight(source, "new", TRUE, &seen), OUTCOME_OK);
    Sighting older = seen;
    older.facts.size--;
    assert_outcome(source_remove(source, "new", &older), OUTCOME_CHANGED);
    assert_outcome(source_remove(source, "new", &seen), OUTCOME_OK);
    assert_outcome(source_remove(source, "new", &seen), OUTCOME_CHANGED);
}

static void test_bare_mount_point(Fixture *fixture, gconstpointer unused)
{
    g_autoptr(GPtrArray) entries = NULL;
    assert_outcome(source_make_folder(fixture->source, "disk", NULL), OUTCOME_OK);
    source_expect_mounts(fixture->source, g_strsplit("disk", " ", -1));
    assert_failure(source_list(fixture->source, "disk", NULL, &entries), SIDE_SOURCE, EMEDIUMTYPE);
    assert_outcome(source_list(fixture->source, "", NULL, &entries), OUTCOME_OK);
    g_assert_cmpuint(entries->len, ==, 2);
}

/* Every other call is given up on at once, whether it is queued, running or done. */
static gpointer read_often(gpointer source)
{
    g_autoptr(GCancellable) cancelled = g_cancellable_new();
    g_cancellable_cancel(cancelled);
    for (guint i = 0; i < 50; i++) {
        Waiter waiter = {.cancellable = i % 2 == 0 ? cancelled : NULL, .is_brief = TRUE};
        g_autoptr(GBytes) bytes = NULL;
        Facts facts;
        Result result = source_read(source, "file", 0, CONTENT_SIZE, &waiter, &bytes, &facts);
        if (waiter.cancellable != NULL && result.outcome == OUTCOME_CANCELLED)
            continue;
        assert_outcome(result, OUTCOME_OK);
        g_assert_cmpmem(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), CONTENT,
                        CONTENT_SIZE);
    }
    return NULL;
}

static void test_many_callers(Fixture *fixture, gconstpointer unused)
{
    GThread *callers[24];
    for (gsize i = 0; i < G_N_ELEMENTS(callers); i++)
        callers[i] = g_thread_new("caller", read_often, fixture->source);
    for (gsize i = 0; i < G_N_ELEMENTS(callers); i++)
        g_thread_join(callers[i]);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    fixture_add_test("/results/failing-local-disk", test_failing_local_disk);
    fixture_add_test("/results/only-the-source-says-absent", test_only_the_source_says_absent);
    fixture_add_test("/results/larger-than-allowed", test_larger_than_allowed);
    fixture_add_test("/results/errnos-are-no-signals", test_errnos_are_no_signals);
    fixture_add_test("/results/broken-connection", test_broken_connection);
    fixture_add_test("/results/failed-folder-sync", test_failed_folder_sync);
    fixture_add_test("/results/unsupported-calls", test_unsupported_calls);
    fixture_add_test("/results/own-checks", test_own_checks);
    fixture_add_test("/results/unreadable-content", test_unreadable_content);
    fixture_add_test("/results/move-and-remove", test_move_and_remove);
    fixture_add_test("/results/bare-mount-point", test_bare_mount_point);
    fixture_add_test("/results/many-callers", test_many_callers);
    return g_test_run();
}
