#include <errno.h>
#include <sys/mman.h>

#include "base/fd.h"
#include "source/common/facts.h"

static Result append(const void *piece, gsize length, gint64 offset, gpointer data)
{
    GByteArray *seen = data;
    g_assert_cmpint(offset, ==, seen->len);
    g_byte_array_append(seen, piece, length);
    return RESULT_OK;
}

static Result cancel(const void *piece, gsize length, gint64 offset, gpointer data)
{
    return RESULT_CANCELLED;
}

/* Small local files take a way of their own. */
static void test_sides_agree(void)
{
    static const gsize sizes[] = {0, 1, 4096, 32767, 32768, 32769, 262144, 600000};
    for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autofree guint8 *content = g_malloc(sizes[i]);
        for (gsize at = 0; at < sizes[i]; at++)
            content[at] = at % 251;
        auto_fd file = memfd_create("content", MFD_CLOEXEC);
        g_assert_cmpint(fd_write_at(file, content, sizes[i], 0), ==, 0);
        g_autoptr(GByteArray) seen = g_byte_array_new();
        Digest local;
        Digest remote;
        g_assert_true(result_is_ok(digest_file(file, SIDE_LOCAL, append, seen, &local)));
        g_assert_true(result_is_ok(digest_file(file, SIDE_SOURCE, NULL, NULL, &remote)));
        g_assert_cmpmem(seen->data, seen->len, content, sizes[i]);
        g_assert_true(digest_equal(&local, &remote));
        g_assert_cmpint(digest_file(file, SIDE_LOCAL, cancel, NULL, &local).outcome, ==,
                        OUTCOME_CANCELLED);
    }
}

/* Digests are stored, and name the copies. This one is xxHash's published value. */
static void test_known_digest(void)
{
    auto_fd file = memfd_create("empty", MFD_CLOEXEC);
    Digest digest;
    g_assert_true(result_is_ok(digest_file(file, SIDE_LOCAL, NULL, NULL, &digest)));
    g_assert_cmpstr(digest.hex, ==, "99aa06d3014798d86001c324468d497f");
}

static void test_failure_is_on_the_side_of_the_file(void)
{
    static const Side sides[] = {SIDE_LOCAL, SIDE_SOURCE};
    for (gsize i = 0; i < G_N_ELEMENTS(sides); i++) {
        Digest digest;
        Result result = digest_file(-1, sides[i], NULL, NULL, &digest);
        g_assert_cmpint(result.side, ==, sides[i]);
        g_assert_cmpint(result.number, ==, EBADF);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/digest/sides-agree", test_sides_agree);
    g_test_add_func("/digest/known-digest", test_known_digest);
    g_test_add_func("/digest/failure-is-on-the-side-of-the-file",
                    test_failure_is_on_the_side_of_the_file);
    return g_test_run();
}
