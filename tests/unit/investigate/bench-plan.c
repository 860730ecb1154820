/* The processor time to cluster and plan, and how right the projects are, on a seeded workload. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "learn/names.h"
#include "learn/planner.h"
#include "learn/relations.h"
#include "learn/roster.h"

#define RUNS 5
#define SITTINGS 3
#define PROJECTS_PER_AREA 50
#define HEADERS_EACH 3

typedef struct Item {
    CatalogEntry entry;
    struct Item *first_child;
    struct Item *next;
    guint project;
} Item;

typedef struct {
    Catalog catalog;
    GHashTable *items;
    GPtrArray *projects; /* for each, the paths that are used */
    Relations *relations;
    GRand *random;
} Tree;

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    const Item *item = g_hash_table_lookup(((Tree *)catalog)->items, path);
    if (item != NULL)
        *entry = item->entry;
    return item != NULL;
}

static gboolean visit(const Item *folder, gboolean recursive, CatalogFunc func, gpointer data)
{
    for (const Item *item = folder->first_child; item != NULL; item = item->next)
        if (!(recursive && item->entry.is_folder ? visit(item, TRUE, func, data)
                                                 : func(&item->entry, data)))
            return FALSE;
    return TRUE;
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer data)
{
    const Item *item = g_hash_table_lookup(((Tree *)catalog)->items, folder);
    if (item != NULL)
        visit(item, recursive, func, data);
}

static const char *root_of(Catalog *catalog, const char *path)
{
    return names_is_within(path, "/nas") ? "/nas" : NULL;
}

/* Takes `path`. */
static Item *add(Tree *tree, char *path, gboolean is_folder)
{
    Item *item = g_new0(Item, 1);
    item->entry =
        (CatalogEntry){path, g_rand_int_range(tree->random, 1, 100000), .is_folder = is_folder};
    item->project = tree->projects->len;
    g_hash_table_insert(tree->items, path, item);
    g_autofree char *above = g_path_get_dirname(path);
    Item *parent = g_hash_table_lookup(tree->items, above);
    if (parent == NULL)
        parent = add(tree, g_steal_pointer(&above), TRUE);
    item->next = parent->first_child;
    return parent->first_child = item;
}

static const char *pick(Tree *tree, const GPtrArray *paths)
{
    return paths->pdata[g_rand_int_range(tree->random, 0, (int)paths->len)];
}

static void mark_as_repository(Tree *tree, const char *top, const GPtrArray *used)
{
    add(tree, g_strconcat(top, "/.git/HEAD", NULL), FALSE);
    g_autoptr(GPtrArray) tracked = g_ptr_array_copy((GPtrArray *)used, NULL, NULL);
    g_ptr_array_insert(tracked, 0, (gpointer)top);
    relations_add(tree->relations, RELATION_TREE, WEIGHT_FORCED, (const char **)tracked->pdata,
                  tracked->len);
    for (guint i = 0; i < used->len; i += 2) {
        const char *needs[1 + HEADERS_EACH] = {used->pdata[i]};
        for (int header = 1; header <= HEADERS_EACH; header++)
            needs[header] = pick(tree, used);
        relations_add(tree->relations, RELATION_NEEDS, WEIGHT_NEEDED, needs, G_N_ELEMENTS(needs));
    }
}

/* Every other one is a repository. A fifth of the files are never opened. */
static void add_project(Tree *tree, guint used_files)
{
    static const char *const parts[] = {"", "/src", "/figures", "/notes"};
    guint number = tree->projects->len;
    g_autofree char *top =
        g_strdup_printf("/nas/area-%u/project-%u", number / PROJECTS_PER_AREA, number);
    GPtrArray *used = g_ptr_array_new();
    for (guint i = 0; i < used_files + used_files / 4; i++) {
        const char *part = parts[i % G_N_ELEMENTS(parts)];
        Item *item = add(tree, g_strdup_printf("%s%s/file-%u.txt", top, part, i), FALSE);
        if (i < used_files)
            g_ptr_array_add(used, (gpointer)item->entry.path);
    }
    if (number % 2 == 0)
        mark_as_repository(tree, top, used);
    g_ptr_array_add(tree->projects, used);
}

/* The first sitting opens every file in turn, and later ones open them at random. */
static gint64 work(Tree *tree, Model *model)
{
    Access access = {.time_us = 20000 * G_TIME_SPAN_DAY, .op = ACCESS_USE};
    guint count = tree->projects->len;
    for (guint i = 0; i < SITTINGS * count; i++) {
        const GPtrArray *used =
            tree->projects
                ->pdata[i < count ? (int)i : g_rand_int_range(tree->random, 0, (int)count)];
        for (guint j = 0; j < used->len; j++) {
            access.time_us += G_TIME_SPAN_SECOND;
            access.path = i < count ? used->pdata[j] : pick(tree, used);
            model_learn(model, &access);
        }
    }
    return access.time_us;
}

static double pairs(guint count)
{
    return count * (count - 1.0) / 2;
}

/* Over pairs of used files. A project's files are sorted, so those of one folder come together. */
static void print_accuracy(const Tree *tree, const Plan *plan)
{
    double found = 0, right = 0, wanted = 0;
    for (guint i = 0; i < tree->projects->len; i++)
        wanted += pairs(((GPtrArray *)tree->projects->pdata[i])->len);
    for (guint i = 0; i < plan->projects->len; i++) {
        const GPtrArray *files = ((PlanProject *)plan->projects->pdata[i])->files;
        guint used = 0, alike = 0, last = G_MAXUINT;
        for (guint j = 0; j < files->len; j++) {
            const PlanFile *file = files->pdata[j];
            const Item *item = g_hash_table_lookup(tree->items, file->path);
            if (file->last_used_us == 0)
                continue;
            alike = item->project == last ? alike + 1 : 0;
            last = item->project;
            right += alike;
            used++;
        }
        found += pairs(used);
    }
    g_print("%u projects of %u, precision %.3f, recall %.3f\n", plan->projects->len,
            tree->projects->len, right / found, right / wanted);
}

static int compare_clocks(const void *first, const void *second)
{
    clock_t a = *(const clock_t *)first, b = *(const clock_t *)second;
    return (a > b) - (a < b);
}

int main(int argc, char **argv)
{
    guint64 files = 0;
    if (argc != 2 || !g_ascii_string_to_unsigned(argv[1], 10, 100, 10000000, &files, NULL)) {
        g_printerr("Usage: bench-plan USED-FILES\n");
        return 2;
    }
    /* Static, so that a million files need not be freed. */
    static Tree tree;
    tree = (Tree){{find, list, root_of},
                  g_hash_table_new(names_hash, g_str_equal),
                  g_ptr_array_new(),
                  relations_new(),
                  g_rand_new_with_seed(1)};
    g_hash_table_insert(tree.items, "/", g_new0(Item, 1));
    for (guint64 left = files; left > 0;) {
        guint size = g_rand_int_range(tree.random, 5, 200);
        add_project(&tree, MIN(size, left));
        left -= MIN(size, left);
    }
    g_autoptr(Model) model = model_new(&learn_defaults);
    g_autoptr(Roster) roster = roster_new();
    PlanRequest request = {.catalog = &tree.catalog,
                           .now_us = work(&tree, model),
                           .budget = files * 10000,
                           .relations = tree.relations,
                           .roster = roster};
    clock_t times[RUNS];
    for (int run = 0; run < RUNS; run++) {
        clock_t start = clock();
        g_autoptr(Plan) plan = planner_plan(model, &request);
        times[run] = clock() - start;
        if (run == 0)
            print_accuracy(&tree, plan);
    }
    qsort(times, RUNS, sizeof *times, compare_clocks);
    clock_t median = times[RUNS / 2];
    g_print("%s used files: %.1f ms\n", argv[1], 1000.0 * (double)median / CLOCKS_PER_SEC);
    return 0;
}
