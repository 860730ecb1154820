#include <string.h>

#include "desk.h"
#include "learn/projects/project-registry.h"

#define PATHS(...) ((const char *const[]){__VA_ARGS__, NULL})

static void work_on(Desk *desk, const char *folder, guint64 file_size)
{
    desk_add(desk, folder, "Makefile a.c", file_size);
    desk_use(desk, folder, "Makefile a.c");
}

static void test_skips_what_does_not_fit(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/old", KIB);
    work_on(desk, "/nas/big", 50 * KIB);
    work_on(desk, "/nas/new", 10 * KIB);
    desk_plan(desk, 30 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "new/Makefile new/a.c old/Makefile old/a.c");
    g_assert_true(desk->plan->projects->pdata[0] == desk_project(desk, "new"));
    g_assert_false(desk_project(desk, "big")->is_chosen);
    g_assert_cmpuint(desk_project(desk, "big")->more_budget, ==, 90 * KIB);
    g_assert_cmpuint(desk->plan->needed_budget, ==, 122 * KIB);
    desk_plan(desk, 120 * KIB);
    g_assert_true(desk_project(desk, "big")->is_chosen);
}

static void test_held_and_pinned_come_first(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/one", KIB);
    desk_add(desk, "/nas", "open music/a/1 music/2 musical", MIB);
    desk->request.held = PATHS("/nas/open");
    desk->request.pins = PATHS("/nas/music", "/nas/music/2", "/nas/absent");
    desk_plan(desk, 10 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "music/2 music/a/1 open");
    g_assert_cmpint(((PlanFile *)desk->plan->files->pdata[0])->reason, ==, PLAN_REASON_HELD);
    g_assert_cmpint(((PlanFile *)desk->plan->files->pdata[1])->reason, ==, PLAN_REASON_PINNED);
}

static void test_miss_brings_its_project(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/busy", KIB);
    desk_add(desk, "/nas", "idle/Makefile idle/src/a.c idle/b.c trip/map trip/img/1 other/x", KIB);
    desk->request.misses = PATHS("/nas/idle/src/a.c");
    desk_plan(desk, 3 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "idle/Makefile idle/b.c idle/src/a.c");
    desk_plan(desk, KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "idle/src/a.c");

    desk->request.misses = PATHS("/nas/trip/map");
    desk_plan(desk, 2 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "trip/img/1 trip/map");
}

static void test_huge_unopened_file(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/one", KIB);
    desk_add(desk, "/nas/one", "film", 500 * MIB);
    desk_plan(desk, 10 * MIB);
    g_assert_true(desk_project(desk, "one")->is_chosen);
    g_assert_cmpstr(desk_members(desk, "one", "/nas/one"), ==, "Makefile a.c");
    desk_plan(desk, 501 * MIB);
    g_assert_cmpstr(desk_members(desk, "one", "/nas/one"), ==, "Makefile a.c film");
}

static void test_likeliest_gets_its_bulky_files(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/old", KIB);
    work_on(desk, "/nas/new", KIB);
    desk_add(desk, "/nas/old", "x y", MIB);
    desk_add(desk, "/nas/new", "x y", 2 * MIB);
    desk_plan(desk, 4 * MIB + 4 * KIB);
    g_assert_cmpstr(desk_members(desk, "new", "/nas/new"), ==, "Makefile a.c x y");
}

static void test_rest_by_use_per_byte(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", "a/large", 400 * KIB);
    desk_add(desk, "/nas", "b/small b/unopened", 100 * KIB);
    desk_add(desk, "/nas", "c/untouched", 1);
    desk_use(desk, "/nas", "b/small a/large");
    desk_plan(desk, 450 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "b/small b/unopened");
    desk_plan(desk, 500 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "a/large b/small");
    desk_plan(desk, G_MAXUINT64);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "a/large b/small b/unopened");
}

static void test_attention_shifts(void)
{
    g_autoptr(Desk) desk = desk_new();
    work_on(desk, "/nas/old", KIB);
    desk->now_us += 60 * G_TIME_SPAN_DAY;
    work_on(desk, "/nas/new", KIB);
    desk->now_us += 30 * G_TIME_SPAN_DAY;
    desk_plan(desk, 2 * KIB);
    g_assert_false(desk_project(desk, "old")->is_active);
    g_assert_true(desk_project(desk, "new")->is_active);
    desk_use(desk, "/nas/old", "a.c");
    desk_plan(desk, 2 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "old/Makefile old/a.c");
}

static void choose_for(Desk *desk, const char *name, Choices choices)
{
    g_assert_true(project_registry_set_choices(desk->request.registry, desk_project(desk, name)->id,
                                               &choices));
}

static void test_pinned_and_excluded_projects(void)
{
    g_autoptr(Desk) desk = desk_new();
    g_autoptr(ProjectRegistry) registry = desk->request.registry = project_registry_new();
    work_on(desk, "/nas/kept", KIB);
    work_on(desk, "/nas/shunned", KIB);
    desk_add(desk, "/nas/shunned", "unopened", KIB);
    desk_plan(desk, MIB);
    choose_for(desk, "kept", (Choices){.is_pinned = TRUE});
    choose_for(desk, "shunned", (Choices){.is_excluded = TRUE});
    desk_plan(desk, 1);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "kept/Makefile kept/a.c");
    desk->request.misses = PATHS("/nas/shunned/a.c");
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "kept/Makefile kept/a.c shunned/a.c");
}

static void test_settings_come_before_projects(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", ".profile .config/app", KIB);
    work_on(desk, "/nas/one", 2 * KIB);
    desk_plan(desk, 3 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, ".config/app .profile");
}

static void list_newest(Catalog *catalog, guint limit, CatalogFunc func, gpointer user_data)
{
    CatalogEntry entry;
    for (const char *const *path = PATHS("/nas/film", "/nas/new~", "/nas/new", "/nas/old");
         *path != NULL; path++)
        if (catalog->find(catalog, *path, &entry))
            func(&entry, user_data);
}

static void test_first_hoard(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk->catalog.list_newest = list_newest;
    desk_add(desk, "/nas", "new~ new old", KIB);
    desk_add(desk, "/nas", "film", 100 * KIB);
    desk_plan(desk, KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "new");
    desk_plan(desk, 100 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "new old");
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "film new old");
    work_on(desk, "/nas/one", KIB);
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "one/Makefile one/a.c");
}

static void use_daily(Desk *desk, guint days, const char *folder, const char *names)
{
    for (guint day = 0; day < days; day++) {
        desk->now_us += G_TIME_SPAN_DAY;
        desk_use(desk, folder, names);
    }
}

static void test_large_file_outlasts_small_strangers(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", "a/1 b/2 c/3", 100 * KIB);
    desk_use(desk, "/nas", "a/1 b/2 c/3");
    desk_add(desk, "/nas/film", "cut", MIB);
    use_daily(desk, 8, "/nas/film", "notes cut subtitles");
    use_daily(desk, 4, "/nas/film", "notes subtitles");
    desk->now_us += 20 * G_TIME_SPAN_DAY;
    desk_plan(desk, MIB + 50 * KIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "film/cut film/notes film/subtitles");
}

static void test_one_file_resumes_its_project(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas/talk", "1 2 3 4 5", MIB);
    use_daily(desk, 2, "/nas/talk", "1 2 3 4 5");
    desk->now_us += 90 * G_TIME_SPAN_DAY;
    desk_use(desk, "/nas", "a/1");
    desk->now_us += 20 * G_TIME_SPAN_DAY;
    desk_use(desk, "/nas/talk", "3");
    desk_plan(desk, 5 * MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas/talk"), ==, "1 2 3 4 5");
}

static void test_last_day_of_work_stays(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", "a/1", 100 * KIB);
    desk_add(desk, "/nas", "scan", MIB);
    use_daily(desk, 5, "/nas", "a/1");
    desk->now_us += 5 * G_TIME_SPAN_DAY;
    desk_use(desk, "/nas", "scan");
    desk->now_us += 20 * G_TIME_SPAN_DAY;
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "scan");
}

static char *random_path(GRand *random)
{
    const char *folders[] = {"", "a/", "a/src/", "a/.git/", "b/", "b/c/", "d/"};
    const char *names[] = {"Makefile", "1", "2", "3", "4", "5", "6~"};
    return g_strconcat("/nas/", folders[g_rand_int_range(random, 0, G_N_ELEMENTS(folders))],
                       names[g_rand_int_range(random, 0, G_N_ELEMENTS(names))], NULL);
}

static void act_at_random(Desk *desk, GRand *random)
{
    g_autofree char *path = random_path(random);
    g_autofree char *target = random_path(random);
    desk_add(desk, "", path, g_rand_int_range(random, 0, MIB));
    desk_submit(desk, (Access){.op = (AccessOp)g_rand_int_range(random, 0, ACCESS_EXISTS + 1),
                               .pid = g_rand_int_range(random, 0, 4),
                               .child_pid = g_rand_int_range(random, 0, 4),
                               .path = path,
                               .target = target});
}

static void test_any_history_fits_the_budget(void)
{
    for (guint seed = 0; seed < 100; seed++) {
        g_autoptr(Desk) desk = desk_new();
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        desk->model->params.kept_deletions = 2;
        for (guint i = 0; i < 5 * seed; i++)
            act_at_random(desk, random);
        g_autofree char *missed = random_path(random);
        desk->request.misses = PATHS(missed);
        guint64 budget = g_rand_int_range(random, 0, 10 * MIB);
        desk_plan(desk, budget);

        guint64 spent = 0;
        g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
        for (guint i = 0; i < desk->plan->files->len; i++) {
            const PlanFile *file = desk->plan->files->pdata[i];
            g_assert_true(g_hash_table_add(seen, (gpointer)file->path));
            spent += file->is_chosen ? file->size : 0;
        }
        g_assert_cmpuint(spent, <=, budget);

        desk_plan(desk, desk->plan->needed_budget);
        for (guint i = 0; i < desk->plan->projects->len; i++)
            g_assert_true(((PlanProject *)desk->plan->projects->pdata[i])->is_chosen);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/planner/skips-what-does-not-fit", test_skips_what_does_not_fit);
    g_test_add_func("/planner/held-and-pinned-come-first", test_held_and_pinned_come_first);
    g_test_add_func("/planner/miss-brings-its-project", test_miss_brings_its_project);
    g_test_add_func("/planner/huge-unopened-file", test_huge_unopened_file);
    g_test_add_func("/planner/likeliest-gets-its-bulky-files", test_likeliest_gets_its_bulky_files);
    g_test_add_func("/planner/rest-by-use-per-byte", test_rest_by_use_per_byte);
    g_test_add_func("/planner/attention-shifts", test_attention_shifts);
    g_test_add_func("/planner/pinned-and-excluded-projects", test_pinned_and_excluded_projects);
    g_test_add_func("/planner/settings-come-before-projects", test_settings_come_before_projects);
    g_test_add_func("/planner/first-hoard", test_first_hoard);
    g_test_add_func("/planner/large-file-outlasts-small-strangers",
                    test_large_file_outlasts_small_strangers);
    g_test_add_func("/planner/last-day-of-work-stays", test_last_day_of_work_stays);
    g_test_add_func("/planner/one-file-resumes-its-project", test_one_file_resumes_its_project);
    g_test_add_func("/planner/any-history-fits-the-budget", test_any_history_fits_the_budget);
    return g_test_run();
}
