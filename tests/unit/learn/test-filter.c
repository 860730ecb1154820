#include <stdlib.h>
#include <string.h>

#include "learn/filter/filter.h"
#include "learn/model/model.h"

typedef struct {
    Filter *filter;
    GString *log; /* such as "use /a; rename /a /b" */
    gint64 now_us;
    int pid;
    const char *program;
    AccessFlags flags;
} Bench;

static const char *const op_names[] = {"open",    "close", "use",  "create", "stat",   "exec",
                                       "readdir", "fork",  "exit", "rename", "delete", NULL};

static void record(const Access *access, gpointer data)
{
    GString *log = ((Bench *)data)->log;
    if (access->path == NULL)
        return;
    g_string_append_printf(log, "%s%s %s", log->len > 0 ? "; " : "", op_names[access->op],
                           access->path);
    if (access->target != NULL)
        g_string_append_printf(log, " %s", access->target);
}

static void set_up(Bench *bench, gconstpointer unused)
{
    *bench = (Bench){filter_new(record, bench), g_string_new(NULL), 20000 * G_TIME_SPAN_DAY};
}

static void tear_down(Bench *bench, gconstpointer unused)
{
    filter_free(bench->filter);
    g_string_free(bench->log, TRUE);
}

/* Steps as in the log. A listing ends in its number of entries, and a fork in the child. */
G_GNUC_PRINTF(2, 3) static void play(Bench *bench, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *script = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_auto(GStrv) steps = g_strsplit(script, "; ", -1);
    for (char **step = steps; *step != NULL; step++) {
        g_auto(GStrv) words = g_strsplit(*step, " ", -1);
        Access access = {bench->now_us += 1000, .flags = bench->flags, bench->pid,
                         .program = bench->program, words[1]};
        while (!g_str_equal(op_names[access.op], words[0]))
            access.op++;
        if (access.op == ACCESS_FORK)
            access.child_pid = (int)strtol(g_steal_pointer(&access.path), NULL, 10);
        else if (access.op == ACCESS_READDIR)
            access.size = strtol(words[2], NULL, 10);
        else
            access.target = words[2];
        filter_submit(bench->filter, &access);
    }
}

static void become(Bench *bench, int pid, const char *program)
{
    bench->pid = pid;
    bench->program = program;
}

#define assert_passed(bench, expected)                                                             \
    G_STMT_START                                                                                   \
    {                                                                                              \
        filter_flush((bench)->filter);                                                             \
        g_assert_cmpstr((bench)->log->str, ==, expected);                                          \
        g_string_truncate((bench)->log, 0);                                                        \
    }                                                                                              \
    G_STMT_END

static guint count_passed(Bench *bench)
{
    filter_flush(bench->filter);
    guint count = bench->log->len > 0;
    for (const char *rest = bench->log->str; (rest = strchr(rest, ';')) != NULL; rest++)
        count++;
    g_string_truncate(bench->log, 0);
    return count;
}

/* Lists `folders` folders of five files below `root`, and reads the first `read` of each. */
static void walk(Bench *bench, const char *root, guint folders, guint read)
{
    play(bench, "readdir %s %u", root, folders);
    for (guint folder = 0; folder < folders; folder++) {
        play(bench, "readdir %s/%u 5", root, folder);
        for (guint file = 0; file < read; file++)
            play(bench, "open %s/%u/%u; close %s/%u/%u", root, folder, file, root, folder, file);
    }
}

static void test_sweeps(Bench *bench, gconstpointer unused)
{
    for (int pid = 0; pid <= 1; pid++) {
        become(bench, pid, NULL);
        walk(bench, "/nas", 4, 5);
        walk(bench, "/nas", 4, 5);
        assert_passed(bench, "");
        walk(bench, "/few", 4, 1);
        g_assert_cmpuint(count_passed(bench), ==, 8);
        walk(bench, "/wide", 30, 1);
        assert_passed(bench, "");
        walk(bench, "/huge", 10000, 5);
        assert_passed(bench, "");
    }
}

static void test_work_beside_a_sweep(Bench *bench, gconstpointer unused)
{
    walk(bench, "/nas", 4, 5);
    play(bench, "use /nas/1/1; use /home/a; readdir /nas/2 5; use /nas/2/0; open /nas/3/new");
    bench->flags = ACCESS_FLAG_WRITTEN;
    play(bench, "close /nas/3/new");
    assert_passed(bench, "use /nas/1/1; use /home/a; use /nas/2/0; use /nas/3/new");
}

static void test_climbing_back(Bench *bench, gconstpointer unused)
{
    play(bench, "readdir /nas 3");
    walk(bench, "/nas/deep", 4, 5);
    play(bench, "readdir /nas 3; use /nas/file; readdir /nas/last 1; use /nas/last/file");
    assert_passed(bench, "");
}

static void test_builds(Bench *bench, gconstpointer unused)
{
    play(bench, "use /nas/p/Makefile");
    walk(bench, "/nas/p/src", 4, 5);
    g_assert_cmpuint(count_passed(bench), ==, 41);

    become(bench, 1, "site-maker");
    walk(bench, "/nas/site/pages", 4, 5);
    play(bench, "create /nas/site/out/index.html");
    g_assert_cmpuint(count_passed(bench), ==, 41);

    become(bench, 2, "grep");
    walk(bench, "/nas/p/src", 1, 1);
    play(bench, "use /nas/named");
    assert_passed(bench, "use /nas/named");
}

static void test_pictures(Bench *bench, gconstpointer unused)
{
    for (guint is_person = FALSE; is_person <= TRUE; is_person++) {
        play(bench, "readdir /album%u 20", is_person);
        for (guint i = 0; i < 20; i++) {
            bench->now_us += 2 * G_TIME_SPAN_SECOND * is_person;
            play(bench, "use /album%u/%u.JPG", is_person, i);
        }
        g_assert_cmpuint(count_passed(bench), ==, is_person ? 20 : 0);
    }
}

static void test_habits(Bench *bench, gconstpointer unused)
{
    for (int pid = 1; pid <= 4; pid++) {
        become(bench, pid, "saver");
        walk(bench, "/nas", pid == 1 || pid == 4 ? 1 : 4, 5);
        g_assert_cmpuint(count_passed(bench), ==, pid == 1 ? 10 : 0);
    }
}

static void test_background(Bench *bench, gconstpointer unused)
{
    become(bench, 1, "evince-thumbnai");
    play(bench, "use /a.pdf");
    become(bench, 2, "/usr/bin/find");
    play(bench, "fork 3");
    become(bench, 3, "mv");
    play(bench, "use /b; rename /b /c");
    assert_passed(bench, "rename /b /c");
}

static void test_misses(Bench *bench, gconstpointer unused)
{
    become(bench, 1, "script");
    bench->flags = ACCESS_FLAG_VIEW | ACCESS_FLAG_MISSED;
    walk(bench, "/nas", 4, 5);
    assert_passed(bench, "");
    become(bench, 2, "cat");
    play(bench, "use /nas/0/0");
    g_assert_cmpstr(bench->log->str, ==, "use /nas/0/0");
}

static void test_temporary(Bench *bench, gconstpointer unused)
{
    play(bench, "use /a~; use /x/.cache/b; create /cc1; use /cc1; use /a; delete /cc1; create /b");
    bench->now_us += G_TIME_SPAN_MINUTE;
    play(bench, "delete /b; rename /a /.Trash-1000/files/a");
    assert_passed(bench, "use /a; create /b; delete /b; delete /a");
}

static void test_saves(Bench *bench, gconstpointer unused)
{
    play(bench, "create /sedX1; use /sedX1; rename /sedX1 /a");
    assert_passed(bench, "use /a");
    play(bench, "rename /a /a.bak; create /a");
    assert_passed(bench, "create /a");
    play(bench, "create /a.tmp; rename /a /a~; rename /a.tmp /a; delete /a~");
    assert_passed(bench, "use /a");
    play(bench, "rename /2 /3; rename /1 /2");
    assert_passed(bench, "rename /2 /3; rename /1 /2");
}

static void test_looks(Bench *bench, gconstpointer unused)
{
    play(bench, "stat /d; stat /d/a; use /d/a; stat /d/b; readdir /e 2; stat /e/a; stat /e/b");
    assert_passed(bench, "use /d/a; stat /d/b");
    become(bench, 1, "prompt");
    bench->flags = ACCESS_FLAG_VIEW;
    play(bench, "stat /d/c");
    assert_passed(bench, "");
}

static void test_repeats(Bench *bench, gconstpointer unused)
{
    for (guint i = 0; i < 50000; i++)
        play(bench, "open /%u; close /%u", i % 500, i % 500);
    g_assert_cmpuint(count_passed(bench), ==, 500 * 32);
    bench->now_us += G_TIME_SPAN_MINUTE;
    play(bench, "use /1");
    assert_passed(bench, "use /1");
}

static void note_line(guint line, const char *problem, gpointer lines)
{
    g_string_append_printf(lines, "%u ", line);
}

static void test_rules(Bench *bench, gconstpointer unused)
{
    g_autoptr(GString) lines = g_string_new(NULL);
    g_autoptr(Rules) rules =
        rules_parse("# note\n\n Ignore\t*.log\nignor x\nignore \"~/my mail/\"\n"
                    "ignore a/b\nlearn /nas/.cache\ntrust grep\ncrawler\n"
                    "background /bin/x\nbackground a-long-program-name",
                    "/home", note_line, lines);
    g_assert_cmpstr(lines->str, ==, "4 6 9 10 ");
    filter_set_rules(bench->filter, rules);
    play(bench, "use /x/a.log; use /nas/.cache/a; use /.cache/a; use /.cached");
    assert_passed(bench, "use /nas/.cache/a; use /.cached");
    g_assert_cmpint(rules_on_learning(rules, "/home/my mail/1"), ==, RULING_IGNORE);
    become(bench, 1, "a-long-program-");
    play(bench, "use /a");
    become(bench, 2, "grep");
    walk(bench, "/nas", 4, 5);
    g_assert_cmpuint(count_passed(bench), ==, 40);
}

static void test_critical(void)
{
    g_autoptr(Model) model = model_new(&learn_defaults);
    g_assert_true(model_is_critical(model, "/nas/.profile", "/nas", 100));
    g_assert_true(model_is_critical(model, "/nas/.ssh/config", "/nas", 100));
    g_assert_false(model_is_critical(model, "/nas/.profile", "/nas", 1 << 20));
    const char *others[] = {"/nas/a",        "/nas/p/.gitignore",         "/nas/.git/HEAD",
                            "/nas/.cache/a", "/nas/.config/x/GPUCache/a", "/nas/.a.swp"};
    for (gsize i = 0; i < G_N_ELEMENTS(others); i++)
        g_assert_false(model_is_critical(model, others[i], "/nas", 100));

    g_autoptr(Rules) rules = rules_parse("critical ~/keys\nordinary .ssh", "/nas", NULL, NULL);
    model_set_rules(model, rules);
    g_assert_true(model_is_critical(model, "/nas/keys/a", "/nas", 1 << 20));
    g_assert_false(model_is_critical(model, "/nas/.ssh/config", "/nas", 100));
    g_assert_cmpstrv(rules_critical_paths(rules), ((const char *[]){"/nas/keys", NULL}));
}

static void use_with_library(Model *model, guint first, guint end)
{
    for (guint i = first; i < end; i++) {
        g_autofree char *path = g_strdup_printf("/%u", i);
        Access access = {i * G_TIME_SPAN_MINUTE, ACCESS_USE, .path = "/library"};
        access.time_us += i / 50 * G_TIME_SPAN_HOUR;
        model_learn(model, &access);
        access.path = path;
        model_learn(model, &access);
    }
}

static void test_frequent(void)
{
    g_autoptr(Model) model = model_new(&learn_defaults);
    use_with_library(model, 0, 300);
    g_assert_false(model_is_frequent(model, 0));
    g_assert_cmpfloat(model_distance(model, "/298", "/library"), >=, 0);
    use_with_library(model, 300, 1000);
    g_assert_true(model_is_frequent(model, 0));
    g_assert_false(model_is_frequent(model, 1000));
    g_assert_cmpfloat(model_distance(model, "/998", "/library"), ==, -1);

    model_shrink(model, 10);
    g_assert_cmpuint(model->rows->len, ==, 10);
    g_assert_cmpfloat_with_epsilon(model_distance(model, "/998", "/999"), 1, 0.01);
}

static void add(const char *path, void (*test)(Bench *, gconstpointer))
{
    g_test_add(path, Bench, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add("/filter/sweeps", test_sweeps);
    add("/filter/work-beside-a-sweep", test_work_beside_a_sweep);
    add("/filter/climbing-back", test_climbing_back);
    add("/filter/builds", test_builds);
    add("/filter/pictures", test_pictures);
    add("/filter/habits", test_habits);
    add("/filter/background", test_background);
    add("/filter/misses", test_misses);
    add("/filter/temporary", test_temporary);
    add("/filter/saves", test_saves);
    add("/filter/looks", test_looks);
    add("/filter/repeats", test_repeats);
    add("/filter/rules", test_rules);
    g_test_add_func("/filter/critical", test_critical);
    g_test_add_func("/filter/frequent", test_frequent);
    return g_test_run();
}
