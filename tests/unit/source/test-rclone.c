#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "source/kinds/rclone-settings.h"

#define USUAL_MS 300000

/* Spaces in `words` stand for the NULs between them. */
static void write_words(const char *process, const char *name, const char *words)
{
    g_autofree char *path = g_build_filename(process, name, NULL);
    g_autofree char *content = g_strdelimit(g_strdup(words), " ", '\0');
    g_assert_true(g_file_set_contents(path, content, (gssize)strlen(words), NULL));
}

static RcloneTimes find_times(const char *name, const char *command, const char *environment)
{
    const char *proc = g_get_user_cache_dir();
    g_autofree char *process = g_build_filename(proc, "17", NULL);
    g_autofree char *link = g_build_filename(process, "cwd", NULL);
    g_assert_cmpint(g_mkdir_with_parents(process, 0700), ==, 0);
    g_unlink(link);
    g_assert_cmpint(symlink("/home/me", link), ==, 0);
    write_words(process, "comm", name);
    write_words(process, "cmdline", command);
    write_words(process, "environ", environment);
    return rclone_find_times(proc, "/home/me/nas");
}

static gint64 cache_ms(const char *name, const char *command, const char *environment)
{
    return find_times(name, command, environment).dir_cache_time / G_TIME_SPAN_MILLISECOND;
}

static void test_durations(void)
{
    static const struct {
        const char *text;
        gint64 ms;
    } cases[] = {{"5s", 5000},       {"0", 0},          {"7", 7000},       {"1m30s", 90000},
                 {"500ms", 500},     {"1.5h", 5400000}, {"1d", 86400000},  {"", USUAL_MS},
                 {"soon", USUAL_MS}, {"-1s", USUAL_MS}, {"nan", USUAL_MS}, {"1x", USUAL_MS}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *command =
            g_strconcat("rclone mount r: nas --dir-cache-time=", cases[i].text, NULL);
        g_assert_cmpint(cache_ms("rclone\n", command, ""), ==, cases[i].ms);
    }
    g_assert_cmpint(cache_ms("rclone\n", "rclone mount r: nas --dir-cache-time=1e99y", ""), >,
                    USUAL_MS);
}

static void test_where_it_is_set(void)
{
    const char *variable = "A=b RCLONE_DIR_CACHE_TIME=2s";
    g_assert_cmpint(cache_ms("rclone\n", "rclone mount r: /home/me/nas/", variable), ==, 2000);
    g_assert_cmpint(cache_ms("rclone\n", "rclone --dir-cache-time 3s mount r: ./nas", variable), ==,
                    3000);
    g_assert_cmpint(cache_ms("rclone\n", "rclone mount r: nas --dir-cache-time", ""), ==, USUAL_MS);
    RcloneTimes times = find_times("rclone\n", "rclone mount r: nas --attr-timeout=4s", variable);
    g_assert_cmpint(times.attr_timeout, ==, 4 * G_TIME_SPAN_SECOND);
}

static void test_other_processes_do_not_count(void)
{
    const char *variable = "RCLONE_DIR_CACHE_TIME=2s";
    g_assert_cmpint(cache_ms("rclone\n", "rclone mount r: other", variable), ==, USUAL_MS);
    g_assert_cmpint(cache_ms("rclone\n", "rclone serve webdav nas", variable), ==, USUAL_MS);
    g_assert_cmpint(cache_ms("echo\n", "echo mount r: nas", variable), ==, USUAL_MS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_test_add_func("/rclone/durations", test_durations);
    g_test_add_func("/rclone/where-it-is-set", test_where_it_is_set);
    g_test_add_func("/rclone/other-processes-do-not-count", test_other_processes_do_not_count);
    return g_test_run();
}
