#include <string.h>

#include "desk.h"
#include "learn/projects/clusters.h"

#define BUILD ".git/HEAD .git/index Makefile src/main.c include/util.h src/util.c include/util.h"

static char *spell(const Cluster *cluster)
{
    GString *letters = g_string_new(NULL);
    for (FileId id = 0; id < 7; id++)
        for (guint i = 0; i < cluster->files->len; i++)
            if (g_array_index(cluster->files, FileId, i) == id)
                g_string_append_c(letters, (char)('A' + id));
    return g_string_free(letters, FALSE);
}

static void test_table_2(void)
{
    int near = learn_defaults.near, far = learn_defaults.far;
    const int table[][3] = {{'A', 'B', near}, {'A', 'C', far},  {'B', 'C', near}, {'C', 'D', far},
                            {'D', 'E', near}, {'F', 'G', near}, {'G', 'D', near}};
    g_autoptr(Clusters) clusters = clusters_new(7, &learn_defaults);
    for (guint i = 0; i < G_N_ELEMENTS(table); i++)
        clusters_relate(clusters, table[i][0] - 'A', table[i][1] - 'A', table[i][2]);
    clusters_relate(clusters, 0, 'G' - 'A', far - 1);
    g_autoptr(GPtrArray) list = clusters_list(clusters);
    g_assert_cmpuint(list->len, ==, 2);
    g_autofree char *first = spell(list->pdata[0]);
    g_autofree char *second = spell(list->pdata[1]);
    g_assert_cmpstr(first, ==, "ABCD");
    g_assert_cmpstr(second, ==, "CDEFG");
}

static void test_builds_back_to_back(void)
{
    const char *whole = ".git/HEAD .git/index .git/objects/ab/cd Makefile README include/util.h "
                        "src/main.c src/util.c";
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas/code/one", "README .git/objects/ab/cd README~", KIB);
    desk_add(desk, "/nas/code/two", "README .git/objects/ab/cd", KIB);
    desk_add(desk, "/nas/code", "Makefile idle/Makefile idle/main.c", KIB);
    for (guint round = 0; round < 10; round++) {
        desk_use(desk, "/nas/code/one", BUILD);
        desk_use(desk, "/nas/code/two", BUILD);
        desk_plan(desk, MIB);
        g_assert_cmpuint(desk->plan->projects->len, ==, 2);
        g_assert_cmpstr(desk_members(desk, "one", "/nas/code/one"), ==, whole);
        g_assert_cmpstr(desk_members(desk, "two", "/nas/code/two"), ==, whole);
        g_assert_null(strstr(desk_chosen(desk, "/"), "idle"));
    }
}

static void test_root_is_no_project(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", ".git/HEAD Makefile other/x", KIB);
    desk_use(desk, "/nas/one", "a b c");
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, "one/a one/b one/c");
}

static void test_nested_build_files(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas/app", "meson.build a/meson.build b/meson.build c/meson.build", KIB);
    desk_use(desk, "/nas/app", "a/x.c");
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_members(desk, "app", "/nas/app"), ==,
                    "a/meson.build a/x.c b/meson.build c/meson.build meson.build");
}

static void test_plain_folders(void)
{
    g_autoptr(Desk) desk = desk_new();
    for (guint round = 0; round < 10; round++) {
        desk_use(desk, "/nas/papers/thesis", "main.tex refs.bib plots/a.pdf");
        desk_use(desk, "/nas/papers/taxes", "form.pdf sums.ods letter.odt");
        desk_plan(desk, MIB);
        g_assert_cmpuint(desk->plan->projects->len, ==, 2);
        g_assert_cmpstr(desk_members(desk, "thesis", "/nas/papers/thesis"), ==,
                        "main.tex plots/a.pdf refs.bib");
        g_assert_cmpstr(desk_members(desk, "taxes", "/nas/papers/taxes"), ==,
                        "form.pdf letter.odt sums.ods");
    }
}

static void test_shared_folder(void)
{
    g_autoptr(Desk) desk = desk_new();
    for (guint round = 0; round < 6; round++) {
        for (guint i = 0; i < 3; i++)
            desk_use(desk, "/nas/docs", "a1 a2 a3");
        for (guint i = 0; i < 3; i++)
            desk_use(desk, "/nas/docs", "b1 b2 b3 b4");
        desk_plan(desk, MIB);
        g_assert_cmpuint(desk->plan->projects->len, ==, 2);
        g_assert_cmpstr(desk_members(desk, "docs (a1)", "/nas/docs"), ==, "a1 a2 a3");
        g_assert_cmpstr(desk_members(desk, "docs (b1)", "/nas/docs"), ==, "b1 b2 b3 b4");
    }
}

static void work_at_random(Desk *desk, GRand *random, char project, int files)
{
    for (int i = 0; i < 5 * files; i++) {
        g_autofree char *name =
            g_strdup_printf("%c%d", project, g_rand_int_range(random, 0, files));
        desk_use(desk, "/nas/docs", name);
        desk->now_us += 10 * G_TIME_SPAN_SECOND;
    }
}

/* Pairs of files that share a project, and those among them that should. */
static void count_pairs(const Plan *plan, guint *found, guint *right)
{
    for (guint i = 0; i < plan->projects->len; i++) {
        GPtrArray *files = ((PlanProject *)plan->projects->pdata[i])->files;
        for (guint a = 0; a < files->len; a++) {
            for (guint b = 0; b < a; b++) {
                ++*found;
                *right += strncmp(((PlanFile *)files->pdata[a])->path,
                                  ((PlanFile *)files->pdata[b])->path, sizeof "/nas/docs/") == 0;
            }
        }
    }
}

static void test_shared_folder_in_any_order(void)
{
    const int sizes[] = {3, 5, 10, 20, 40, 80};
    for (guint i = 0; i < G_N_ELEMENTS(sizes); i++) {
        guint found = 0, right = 0, wanted = 0;
        for (guint seed = 0; seed < 10; seed++) {
            g_autoptr(Desk) desk = desk_new();
            g_autoptr(GRand) random = g_rand_new_with_seed(seed);
            for (guint session = 0; session < 12; session++)
                work_at_random(desk, random, (char)('a' + session % 3), sizes[i]);
            desk_plan(desk, MIB);
            count_pairs(desk->plan, &found, &right);
            wanted += 3 * sizes[i] * (sizes[i] - 1) / 2;
        }
        g_test_message("%d files: precision %.2f, recall %.2f", sizes[i], (double)right / found,
                       (double)right / wanted);
        g_assert_cmpfloat(right, >=, 0.9 * found);
        g_assert_cmpfloat(right, >=, 0.9 * wanted);
    }
}

static void test_scattered_project(void)
{
    g_autoptr(Desk) desk = desk_new();
    for (guint i = 0; i < 5; i++)
        desk_use(desk, "/nas", "talks/may.odp photos/lab.jpg sheets/costs.ods");
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_members(desk, "may.odp", "/nas"), ==,
                    "photos/lab.jpg sheets/costs.ods talks/may.odp");
}

static void test_shared_header(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", "one/Makefile two/Makefile common/log.h", KIB);
    for (guint i = 0; i < 6; i++) {
        const char *source = i % 2 == 0 ? "/nas/one/a.c" : "/nas/two/b.c";
        desk_add(desk, "", source, KIB);
        desk_submit(desk, (Access){.op = ACCESS_OPEN, .path = source});
        desk_use(desk, "/nas", "common/log.h");
        desk_submit(desk, (Access){.op = ACCESS_CLOSE, .path = source});
    }
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_members(desk, "one", "/nas"), ==, "common/log.h one/Makefile one/a.c");
    g_assert_cmpstr(desk_members(desk, "two", "/nas"), ==, "common/log.h two/Makefile two/b.c");
}

static void test_deleted_files_leave(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/nas/one", "Makefile a.c a.o .a.c.swp old/b.c");
    desk_submit(desk, (Access){.op = ACCESS_DELETE, .path = "/nas/one/a.o"});
    desk_submit(desk, (Access){.op = ACCESS_CLOSE, .path = "/nas/one/a.o"});
    desk_submit(desk,
                (Access){.op = ACCESS_DELETE, .flags = ACCESS_FLAG_FOLDER, .path = "/nas/one/old"});
    desk_plan(desk, MIB);
    g_assert_cmpstr(desk_members(desk, "one", "/nas/one"), ==, "Makefile a.c");
}

static void test_watched_folders_and_names(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/home/work/app", "Makefile a.c");
    desk_use(desk, "/home/play/app", "Makefile b.c");
    desk_use(desk, "/home/caf\xe9", "Makefile c.c");
    desk_plan(desk, 0);
    g_assert_cmpstr(desk_members(desk, "app (work)", "/home/work/app"), ==, "Makefile a.c");
    g_assert_true(desk_project(desk, "caf\xef\xbf\xbd")->is_chosen);
    g_assert_cmpstr(desk_chosen(desk, "/"), ==, "");
    g_assert_cmpuint(desk->plan->needed_budget, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/projects/table-2", test_table_2);
    g_test_add_func("/projects/builds-back-to-back", test_builds_back_to_back);
    g_test_add_func("/projects/root-is-no-project", test_root_is_no_project);
    g_test_add_func("/projects/nested-build-files", test_nested_build_files);
    g_test_add_func("/projects/plain-folders", test_plain_folders);
    g_test_add_func("/projects/shared-folder", test_shared_folder);
    g_test_add_func("/projects/scattered-project", test_scattered_project);
    g_test_add_func("/projects/shared-header", test_shared_header);
    g_test_add_func("/projects/deleted-files-leave", test_deleted_files_leave);
    g_test_add_func("/projects/watched-folders-and-names", test_watched_folders_and_names);
    g_test_add_func("/projects/shared-folder-in-any-order", test_shared_folder_in_any_order);
    return g_test_run();
}
