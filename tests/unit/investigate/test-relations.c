/* What relations and the project registry do to projects. */
#include "../learn/desk.h"
#include "learn/common/relations.h"
#include "learn/projects/project-registry.h"

static void relate(Relations *relations, RelationKind kind, int weight, const char *paths)
{
    g_auto(GStrv) split = g_strsplit(paths, " ", -1);
    relations_add(relations, kind, weight, (const char *const *)split, g_strv_length(split));
}

static void plan_with(Desk *desk, const Relations *relations)
{
    desk->request.relations = relations;
    desk_plan(desk, 100 * MIB);
}

static void use_two_folders(Desk *desk)
{
    desk_use(desk, "/nas/work/talk", "slides.odp notes.txt");
    desk->now_us += G_TIME_SPAN_DAY;
    desk_use(desk, "/nas/money/trip", "costs.ods ticket.pdf");
}

static void test_weights(void)
{
    /* Four steps part the two folders. */
    const struct {
        int weight;
        guint projects, files;
    } cases[] = {{2, 2, 2}, {3, 2, 3}, {9, 2, 3}, {10, 1, 4}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Desk) desk = desk_new();
        g_autoptr(Relations) relations = relations_new();
        use_two_folders(desk);
        relate(relations, RELATION_GROUP, cases[i].weight,
               "/nas/work/talk/notes.txt /nas/money/trip/costs.ods");
        plan_with(desk, relations);
        g_assert_cmpuint(desk->plan->projects->len, ==, cases[i].projects);
        g_assert_cmpuint(desk_project(desk, "talk")->files->len, ==, cases[i].files);
    }
}

static void test_only_force_joins_marked_folders(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/nas/one", "Makefile a.c");
    desk_use(desk, "/nas/two", "Makefile b.c");
    for (int weight = WEIGHT_FORCED - 1; weight <= WEIGHT_FORCED; weight++) {
        g_autoptr(Relations) relations = relations_new();
        relate(relations, RELATION_GROUP, weight, "/nas/one/a.c /nas/two/b.c");
        plan_with(desk, relations);
        g_assert_cmpuint(desk->plan->projects->len, ==, weight == WEIGHT_FORCED ? 1 : 2);
    }
}

static void test_negative_weight(void)
{
    g_autoptr(Desk) desk = desk_new();
    g_autoptr(Relations) relations = relations_new();
    desk_use(desk, "/nas/talk", "a b");
    plan_with(desk, relations);
    g_assert_cmpuint(desk->plan->projects->len, ==, 1);
    relate(relations, RELATION_GROUP, -WEIGHT_FORCED, "/nas/talk/a /nas/talk/b");
    plan_with(desk, relations);
    g_assert_cmpuint(desk->plan->projects->len, ==, 0);
}

static void test_needs_are_followed(void)
{
    g_autoptr(Desk) desk = desk_new();
    g_autoptr(Relations) relations = relations_new();
    desk_add(desk, "/nas", "a/part.tex art/plot.pdf b/see.md b/further.md", 5 * MIB);
    desk_add(desk, "/nas", "b/small.md", KIB);
    desk_use(desk, "/nas/a", "main.tex");
    relate(relations, RELATION_NEEDS, WEIGHT_NEEDED, "/nas/a/main.tex /nas/a/part.tex");
    relate(relations, RELATION_NEEDS, WEIGHT_NEEDED, "/nas/a/part.tex /nas/art/plot.pdf");
    relate(relations, RELATION_NEEDS, WEIGHT_LINK, "/nas/a/main.tex /nas/b/small.md");
    relate(relations, RELATION_NEEDS, WEIGHT_LINK, "/nas/b/small.md /nas/b/further.md");
    plan_with(desk, relations);
    g_assert_cmpstr(desk_members(desk, "a", "/nas"), ==,
                    "a/main.tex a/part.tex art/plot.pdf b/small.md");
}

static void test_shared_need_merges_nothing(void)
{
    g_autoptr(Desk) desk = desk_new();
    g_autoptr(Relations) relations = relations_new();
    desk_use(desk, "/nas/papers", "one/a.tex one/a.txt refs.bib");
    desk->now_us += G_TIME_SPAN_DAY;
    desk_use(desk, "/nas/papers", "two/b.tex two/b.txt refs.bib");
    relate(relations, RELATION_NEEDS, WEIGHT_NEEDED, "/nas/papers/one/a.tex /nas/papers/refs.bib");
    relate(relations, RELATION_NEEDS, WEIGHT_NEEDED, "/nas/papers/two/b.tex /nas/papers/refs.bib");
    plan_with(desk, relations);
    g_assert_cmpuint(desk->plan->projects->len, ==, 2);
    g_assert_cmpstr(desk_members(desk, "one", "/nas/papers"), ==, "one/a.tex one/a.txt refs.bib");
    g_assert_cmpstr(desk_members(desk, "two", "/nas/papers"), ==, "refs.bib two/b.tex two/b.txt");
}

static void test_namesakes(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas/maps", "coast.dbf coast.prj rivers.dbf coast.2024", KIB);
    desk_use(desk, "/nas/maps", "coast.shp");
    plan_with(desk, NULL);
    g_assert_cmpstr(desk_members(desk, "maps", "/nas/maps"), ==, "coast.dbf coast.prj coast.shp");
}

static void test_successors(void)
{
    for (int weight = 0; weight <= NEIGHBOURS_MAX; weight += NEIGHBOURS_MAX) {
        g_autoptr(Desk) desk = desk_new();
        desk->model->params.successor_weight = weight;
        for (int day = 0; day < 4; day++) {
            desk_use(desk, "/nas", "a/b/c/d/e/f/g/h/i/run.sh r/s/t/u/v/w/x/y/z/input.csv");
            desk->now_us += G_TIME_SPAN_DAY;
        }
        plan_with(desk, NULL);
        g_assert_cmpuint(desk->plan->projects->len, ==, weight > 0);
    }
}

static void test_identity_survives_growth(void)
{
    g_autoptr(Desk) desk = desk_new();
    g_autoptr(ProjectRegistry) registry = desk->request.registry = project_registry_new();
    desk_use(desk, "/nas/talk", "first second");
    plan_with(desk, NULL);
    g_autofree char *id = g_strdup(desk_project(desk, "talk")->id);
    g_assert_true(project_registry_set_choices(registry, id, &(Choices){.name = "Keynote"}));
    for (int i = 0; i < 30; i++) {
        g_autofree char *names = g_strdup_printf("first new-%d second", i);
        desk_use(desk, "/nas/talk", names);
        plan_with(desk, NULL);
        g_assert_cmpstr(desk_project(desk, "Keynote")->id, ==, id);
    }
    desk_use(desk, "/nas/talk", "Makefile");
    plan_with(desk, NULL);
    g_assert_cmpstr(desk_project(desk, "Keynote")->id, ==, id);

    g_ptr_array_unref(project_registry_take_changes(registry));
    plan_with(desk, NULL);
    g_autoptr(GPtrArray) changes = project_registry_take_changes(registry);
    g_assert_cmpuint(changes->len, ==, 0);
}

static void test_merging_keeps_a_pin_and_spreads_no_exclusion(void)
{
    for (int pins = FALSE; pins <= TRUE; pins++) {
        g_autoptr(Desk) desk = desk_new();
        g_autoptr(ProjectRegistry) registry = desk->request.registry = project_registry_new();
        g_autoptr(Relations) relations = relations_new();
        use_two_folders(desk);
        plan_with(desk, relations);
        project_registry_set_choices(registry, desk_project(desk, "trip")->id,
                                     &(Choices){NULL, pins, !pins});
        relate(relations, RELATION_GROUP, WEIGHT_FORCED,
               "/nas/work/talk/notes.txt /nas/money/trip/costs.ods");
        plan_with(desk, relations);
        g_assert_cmpint(desk_project(desk, "talk")->is_pinned, ==, pins);
        g_assert_false(desk_project(desk, "talk")->is_excluded);

        plan_with(desk, NULL);
        g_assert_true(pins || desk_project(desk, "trip")->is_excluded);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/relations/weights", test_weights);
    g_test_add_func("/relations/only-force-joins-marked", test_only_force_joins_marked_folders);
    g_test_add_func("/relations/negative-weight", test_negative_weight);
    g_test_add_func("/relations/needs-are-followed", test_needs_are_followed);
    g_test_add_func("/relations/shared-need-merges-nothing", test_shared_need_merges_nothing);
    g_test_add_func("/relations/namesakes", test_namesakes);
    g_test_add_func("/relations/successors", test_successors);
    g_test_add_func("/project-registry/identity-survives-growth", test_identity_survives_growth);
    g_test_add_func("/project-registry/merging", test_merging_keeps_a_pin_and_spreads_no_exclusion);
    return g_test_run();
}
