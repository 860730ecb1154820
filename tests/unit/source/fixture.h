/* A connected source in a scratch folder, with "file" in it. Needs G_TEST_OPTION_ISOLATE_DIRS. */
#pragma once

#include "source/calls/changes.h"

#define CONTENT "content"
#define CONTENT_SIZE ((gint64)sizeof CONTENT - 1)

typedef struct {
    Source *source;
    char *root;
    char *local; /* a path beside the root, with nothing there */
    guint stuck_calls_ended;
} Fixture;

typedef void (*FixtureFunc)(Fixture *fixture, gconstpointer unused);

void fixture_add_test(const char *path, FixtureFunc test);
gboolean fixture_has(const Fixture *fixture, const char *path);

/* Writes CONTENT to the local path, and describes its upload to the new name `path`. */
Upload fixture_make_upload(const Fixture *fixture, const char *path);

#define assert_outcome(result, expected) g_assert_cmpint((result).outcome, ==, expected)

#define assert_failure(result, expected_side, expected_number)                                     \
    G_STMT_START                                                                                   \
    {                                                                                              \
        Result failure = (result);                                                                 \
        assert_outcome(failure, OUTCOME_FAILED);                                                   \
        g_assert_cmpint(failure.side, ==, expected_side);                                          \
        g_assert_cmpint(failure.number, ==, expected_number);                                      \
    }                                                                                              \
    G_STMT_END
