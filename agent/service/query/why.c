#include "config.h"

#include "service/query/why.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"
#include "hoard/index/catalog.h"
#include "hoard/index/pins.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/core/user-path.h"
#include "service/query/reasons.h"

#define LISTED_MOST 10

typedef struct {
    const char *path;
    double distance;
} Neighbour;

typedef struct {
    const char *path;
    GVariantDict *answer;
} Question;

static int compare_distances(gconstpointer first, gconstpointer second)
{
    const Neighbour *a = first, *b = second;
    return (a->distance > b->distance) - (a->distance < b->distance);
}

static void put_neighbours(const Model *model, gpointer data)
{
    const Question *question = data;
    g_autoptr(GArray) neighbours = g_array_new(FALSE, FALSE, sizeof(Neighbour));
    FileId id = files_find(&model->files, question->path);
    for (guint slot = 0; id != FILE_NONE && slot < model_row(model, id)->count; slot++) {
        const FileRecord *record = files_get(&model->files, model_row(model, id)->files[slot]);
        Neighbour neighbour = {record->path, neighbours_distance(model_row(model, id), slot)};
        /* A commit's objects would crowd out the files that a person knows. */
        if (record->deletion == 0 && strstr(record->path, "/.git/") == NULL)
            g_array_append_val(neighbours, neighbour);
    }
    g_array_sort(neighbours, compare_distances);

    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < MIN(neighbours->len, LISTED_MOST); i++) {
        const Neighbour *neighbour = &g_array_index(neighbours, Neighbour, i);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", neighbour->path);
        g_variant_dict_insert(&dict, "distance", "d", neighbour->distance);
        g_variant_builder_add_value(&described, g_variant_dict_end(&dict));
    }
    g_variant_dict_insert_value(question->answer, "neighbours", g_variant_builder_end(&described));
}

static void put_named_by(GVariantDict *answer, const Relations *relations, const char *path)
{
    const GPtrArray *all = relations_list(relations);
    const char *namers[LISTED_MOST + 1] = {NULL};
    guint count = 0;
    for (guint i = 0; i < all->len && count < LISTED_MOST; i++) {
        const Relation *relation = all->pdata[i];
        if (relation->kind == RELATION_GROUP || relation->weight <= 0)
            continue;
        for (guint j = 1; j < relation->count; j++)
            if (g_str_equal(relation->mentions[j]->path, path) &&
                !g_strv_contains(namers, relation->mentions[0]->path))
                namers[count++] = relation->mentions[0]->path;
    }
    g_variant_dict_insert_value(answer, "named_by", g_variant_new_bytestring_array(namers, count));
}

static const PlanFile *find_within(const GPtrArray *files, const char *path)
{
    for (guint i = 0; i < files->len; i++)
        if (path_below(((PlanFile *)files->pdata[i])->path, path) != NULL)
            return files->pdata[i];
    return NULL;
}

static int weight_of(const PlanProject *project)
{
    return 4 * project->is_pinned + 2 * (project->is_chosen && project->is_active) +
           !project->is_excluded;
}

/* Returns the one that does most for the path, or NULL. */
static const PlanProject *put_projects(GVariantDict *answer, const Plan *plan, const char *path)
{
    const PlanProject *best = NULL;
    g_auto(GVariantBuilder) names = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("as"));
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        if (find_within(project->files, path) == NULL)
            continue;
        g_variant_builder_add(&names, "s", project->name);
        if (best == NULL || weight_of(project) > weight_of(best))
            best = project;
    }
    g_variant_dict_insert_value(answer, "projects", g_variant_builder_end(&names));
    return best;
}

static void put_folder_state(GVariantDict *answer, Readiness readiness)
{
    g_autofree char *hoarded = g_format_size_full(readiness.hoarded_bytes, G_FORMAT_SIZE_IEC_UNITS);
    g_autofree char *all = g_format_size_full(readiness.bytes, G_FORMAT_SIZE_IEC_UNITS);
    /* Translators: two sizes. */
    g_autofree char *reason =
        g_strdup_printf(_("It is a folder, with %s of %s hoarded."), hoarded, all);
    put_flag(answer, "hoarded", readiness.absent_files == 0);
    put_text(answer, "reason", reason);
}

static gboolean put_state(GVariantDict *answer, Hoard *hoard, const Plan *plan, const char *path,
                          GError **error)
{
    Catalog *catalog = index_catalog_new(hoard);
    CatalogEntry entry = {0};
    gboolean is_listed = catalog->find(catalog, path, &entry);
    if (!free_catalog(catalog, error))
        return FALSE;
    const PlanProject *project = put_projects(answer, plan, path);
    if (is_listed && (!entry.is_folder || entry.is_local)) {
        const PlanFile *file = find_within(plan->files, path);
        g_autofree char *reason = file != NULL
                                      ? reason_for(file, project)
                                      : reason_for_unplanned(entry.is_hoarded, entry.is_local);
        put_flag(answer, "hoarded", entry.is_hoarded);
        put_text(answer, "reason", reason);
        return TRUE;
    }

    g_auto(Transaction) transaction = transaction_begin(hoard);
    Readiness readiness = readiness_of(hoard, path);
    if (!commit_read(&transaction, error))
        return FALSE;
    g_autofree char *shown = path_display(path);
    if (is_listed) {
        put_folder_state(answer, readiness);
    } else if (readiness.exists) {
        put_flag(answer, "hoarded", TRUE);
        put_text(answer, "reason",
                 _("It is a link, and links are always kept. Ask about its target."));
    } else {
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s does not exist. If it is new, run “hoarder sync” first."), shown);
    }
    return TRUE;
}

char *why_known_path(Hoard *hoard, const char *given, GError **error)
{
    char *path = NULL;
    g_autoptr(GError) cause = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, given, &path, &cause);
    if (location != NULL)
        return path;
    g_autofree char *real = user_path_resolve(given, NULL);
    Catalog *catalog = index_catalog_new(hoard);
    gboolean is_known = real != NULL && catalog->root_of(catalog, real) != NULL;
    if (!free_catalog(catalog, error))
        return NULL;
    if (is_known)
        return g_steal_pointer(&real);
    g_propagate_error(error, g_steal_pointer(&cause));
    return NULL;
}

GVariant *why_describe(Core *core, const Plan *plan, const Relations *relations, const char *path,
                       GError **error)
{
    g_auto(GVariantDict) answer = G_VARIANT_DICT_INIT(NULL);
    if (!put_state(&answer, core->hoard, plan, path, error))
        return NULL;
    put_path(&answer, "path", path);
    put_named_by(&answer, relations, path);
    history_read(core->history, put_neighbours, &(Question){path, &answer});
    return g_variant_dict_end(&answer);
}
