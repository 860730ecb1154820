#include <glib/gstdio.h>
#include <unistd.h>

#include "lab/traces/reader.h"
#include "lab/traces/writer.h"

#define HEADER "time\tpid\tprogram\top\tsize\tpath\ttarget\n"

static void describe(const Access *access, gpointer data)
{
    GString *seen = data;
    g_string_append_printf(seen, "%d %s", access->pid, trace_op_name(access->op));
    if (access->path != NULL)
        g_string_append_printf(seen, " %s", access->path);
    if (access->target != NULL)
        g_string_append_printf(seen, " %s", access->target);
    if (access->size >= 0)
        g_string_append_printf(seen, " %d", (int)access->size);
    g_string_append(seen, "; ");
}

/* The accesses in words, or else the error. */
static char *read_text(const char *text, TraceSummary *summary)
{
    g_autofree char *path = NULL;
    close(g_file_open_tmp(NULL, &path, NULL));
    g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
    GString *seen = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    if (!trace_read(path, NULL, describe, seen, summary, &error))
        g_string_assign(seen, error->message + strlen(path));
    g_unlink(path);
    return g_string_free(seen, FALSE);
}

static TraceSummary check(const char *format, const char *text, const char *expected)
{
    TraceSummary summary;
    g_autofree char *seen = read_text(text, &summary);
    g_assert_cmpstr(seen, ==, expected);
    g_assert_cmpstr(summary.format, ==, format);
    return summary;
}

static void test_own_format(void)
{
    const char *expected = "7 use /a b 12; 7 rename /a b /c\td; 7 fork; ";
    check("hoarder",
          HEADER
          "1.5\t7\tvi\tuse\t12\t/a b\t\n2\t7\tvi\trename\t\t/a b\t/c\\td\n3\t7\t\tfork\t\t\t8",
          expected);
    check("hoarder",
          "\xef\xbb\xbfMy trace\r\n\r\nPath;OP;Time;Pid;Target;Size\r\n\"/a b\";Use;1,5;7;;12.0\r\n"
          ";;;;;\r\n/a b;RENAME;1970-01-01T00:00:02Z;7;/c\\x09d\r\n;fork;3.0E+00;7;8\r\n",
          expected);
}

static void test_any_name_survives_writing(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    g_autoptr(GString) expected = g_string_new(NULL);
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    g_autoptr(TraceWriter) writer = trace_writer_new(file, FALSE);
    for (guint i = 0; i < 2000; i++) {
        char path[6] = "/";
        for (guint at = 1; at < 5; at++)
            path[at] = g_rand_boolean(random) ? (char)g_rand_int_range(random, 1, 256)
                                              : "\\x \"tn#0"[g_rand_int_range(random, 0, 8)];
        Access access = {i, ACCESS_USE, .size = i, .program = path + 1, .path = path};
        trace_writer_put(&access, writer);
        describe(&access, expected);
    }
    g_assert_cmpint(fclose(file), ==, 0);
    check("hoarder", text, expected->str);
    free(text);
}

static void test_strace(void)
{
    TraceSummary summary = check(
        "strace",
        "10 23:59:59.5 chdir(\"/w\") = 0\n"
        "10 23:59:59.6 open(\"/none\", O_RDONLY) = -1 ENOENT (No such file or directory)\n"
        "10 23:59:59.7 vfork( <unfinished ...>\n"
        "11 23:59:59.8 openat(AT_FDCWD, \"x/../a\\303\\251, \\\"b\", O_RDONLY <unfinished ...>\n"
        "10 23:59:59.9 <... vfork resumed>) = 11\n"
        "11 00:00:00.0 <... openat resumed>) = 3\n"
        "11 00:00:00.1 openat(9, \"lost\", O_RDONLY) = 4\n"
        "11 00:00:00.2 renameat(AT_FDCWD, \"a\", AT_FDCWD, \"/b\") = 0\n"
        "11 00:00:00.5 +++ exited with 0 +++\n"
        "10 00:00:00.6 open(\"/cut",
        "10 fork; 11 use /w/aé, \"b; 11 rename /w/a /b; 11 exit; ");
    g_assert_cmpint(summary.last_us - summary.first_us, ==, 700000);
    g_assert_cmpuint(summary.unresolved, ==, 1);
    g_assert_true(summary.is_cut);
}

static void test_fatrace(void)
{
    check("fatrace",
          "1700000000.5 a (b)(7): RCO /x y\n1700000001.0 vi(8): O   /z\n1700000001.1 vi(8): R /z\n"
          "1700000002.0 vi(8): CW  /z \n1700000003.0 rm(9): D   /\n",
          "7 use /x y; 8 open /z; 8 close /z; ");
    check("fatrace-json",
          "{\"comm\":\"vi\",\"pid\":8,\"types\":\"CO\",\"path\":\"/z\"}\n"
          "{\"comm\":\"vi\",\"pid\":8,\"types\":\"O\",\"path_raw\":[47,255]}\n",
          "8 use /z; 8 open /\xff; ");
}

static void test_seer(void)
{
    TraceSummary summary =
        check("seer",
              "4 UID 9 PID 5 /bin/ed A 900000000.25 open(\"/a\", O_RDONLY, 70) = 3\n"
              "8 UID 9 PID 5 /bin/ed A 900000001.0 open(\"/b\", O_RDONLY, 0) = -1 (2)\n"
              "12 UID 9 PID 5 /bin/ed B 900000002.0 exit(0) = 0\n",
              "5 use /a 70; 5 exit; ");
    g_assert_cmpint(summary.first_us, ==, 900000000250000);
}

static void test_a_bad_row_is_named(void)
{
    g_autofree char *long_name = g_strnfill(1 << 20, 'x');
    g_autofree char *long_line = g_strconcat(HEADER "1\t0\t\tuse\t\t/", long_name, NULL);
    long_name[5000] = '\0';
    g_autofree char *long_path = g_strconcat(HEADER "1\t0\t\tuse\t\t/", long_name, NULL);
    const char *cases[][2] = {
        {"", "*empty*"},
        {"Dear Sir\n", ", line 1: *Dear Sir*"},
        {"time\tpid\top\n", ", line 1: *no column “path”*"},
        {HEADER "\nsoon\t0\t\tuse\t\t/a\n", ", line 3: *“soon”*"},
        {HEADER "# note\n#N/A\t0\t\tuse\t\t/a\n", ", line 3: *“#N/A”*"},
        {HEADER "1\t0\t\tpeek\t\t/a\n", ", line 2: *“peek”*"},
        {HEADER "1\t0\t\tuse\t-4\t/a\n", ", line 2: *“-4”*"},
        {HEADER "1\t0\t\tuse\t\ta\n", ", line 2: *slash*"},
        {HEADER "1\t0\t\tuse\t\t/a\\x00\n", ", line 2: *NUL*"},
        {HEADER "1700000000000\t0\t\tuse\t\t/a\n", ", line 2: *in seconds*"},
        {HEADER "900\t0\t\tuse\t\t/a\n1\t0\t\tuse\t\t/a\n", ", line 3: *Sort*"},
        {"open(\"/a\", O_RDONLY) = 3\nhello\n", ", line 2: *strace -o*"},
        {"vi(8): O /z\nhello\n", ", line 2: *fatrace*"},
        {"{\"pid\":8,\"types\":\"O\"}\n{\"pid\n", ", line 2: *JSON*"},
        {"add /coda/thesis 100:d+\n", ", line 1: *Coda*"},
        {long_path, ", line 2: *4095 bytes*"},
        {long_line, ", line 2: *1 MiB*"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *message = read_text(cases[i][0], NULL);
        if (!g_pattern_match_simple(cases[i][1], message))
            g_test_fail_printf("“%s” is not like “%s”", message, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_setenv("TZ", "UTC", TRUE);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/traces/own", test_own_format);
    g_test_add_func("/traces/names", test_any_name_survives_writing);
    g_test_add_func("/traces/strace", test_strace);
    g_test_add_func("/traces/fatrace", test_fatrace);
    g_test_add_func("/traces/seer", test_seer);
    g_test_add_func("/traces/bad-rows", test_a_bad_row_is_named);
    return g_test_run();
}
