#include "fixture.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/fd.h"
#include "source/calls/probe.h"

static void on_stuck_call_ended(gpointer data)
{
    ((Fixture *)data)->stuck_calls_ended++;
}

static void set_up(Fixture *fixture, gconstpointer unused)
{
    static const SourceListener listener = {.stuck_call_ended = on_stuck_call_ended};
    fixture->root = g_build_filename(g_get_user_cache_dir(), "source", NULL);
    fixture->local = g_build_filename(g_get_user_cache_dir(), "local", NULL);
    g_autofree char *file = g_build_filename(fixture->root, "file", NULL);
    g_assert_cmpint(g_mkdir_with_parents(fixture->root, 0700), ==, 0);
    g_assert_true(g_file_set_contents(file, CONTENT, -1, NULL));

    g_autoptr(Probe) probe = NULL;
    fixture->source = source_new(fixture->root, NULL, &listener, fixture);
    source_set_name(fixture->source, "nas");
    assert_outcome(source_probe(fixture->source, NULL, NULL, NULL, &probe), OUTCOME_OK);
    source_set_profile(fixture->source, probe->profile);
    source_connect(fixture->source, probe->mounting, NULL);
}

static void tear_down(Fixture *fixture, gconstpointer unused)
{
    source_free(fixture->source);
    g_free(fixture->root);
    g_free(fixture->local);
}

void fixture_add_test(const char *path, FixtureFunc test)
{
    g_test_add(path, Fixture, NULL, set_up, test, tear_down);
}

gboolean fixture_has(const Fixture *fixture, const char *path)
{
    g_autofree char *absolute = g_build_filename(fixture->root, path, NULL);
    return g_file_test(absolute, G_FILE_TEST_EXISTS);
}

Upload fixture_make_upload(const Fixture *fixture, const char *path)
{
    static char temporary[32];
    static guint count;
    g_snprintf(temporary, sizeof temporary, "temporary-%u", count++);
    Upload upload = {path, temporary, fixture->local, {S_IFREG | 0600, CONTENT_SIZE}};
    g_assert_true(g_file_set_contents_full(fixture->local, CONTENT, -1, G_FILE_SET_CONTENTS_NONE,
                                           0600, NULL));
    auto_fd file = open(fixture->local, O_RDONLY | O_CLOEXEC);
    assert_outcome(digest_file(file, SIDE_LOCAL, NULL, NULL, &upload.digest), OUTCOME_OK);
    return upload;
}
