#include "learn/projects/members.h"

#include <string.h>

/* Added to the project's base in Candidate.mark. */
enum {
    MARK_OFFERED = 1,
    MARK_NEEDED,
    MARKS
};

struct Members {
    Candidates *candidates;
    const Bindings *findings;
    const Bindings *namesakes;
    guint32 base;
    guint64 used_bytes;
    GPtrArray *needed;
    GPtrArray *offered; /* may have become needed since */

    /* Each element is a path's list of Relations. */
    GPtrArray *leads;      /* all are wanted */
    GPtrArray *stem_leads; /* likewise, among the namesakes */
    GPtrArray *needers;    /* only its needs are wanted */

    GHashTable *followed;
    GPtrArray *found; /* scratch */
};

Members *members_new(Candidates *candidates, const Bindings *findings, const Bindings *namesakes)
{
    Members *members = g_new(Members, 1);
    *members = (Members){
        .candidates = candidates,
        .findings = findings,
        .namesakes = namesakes,
        .stem_leads = g_ptr_array_new(),
        .needed = g_ptr_array_new(),
        .offered = g_ptr_array_new(),
        .leads = g_ptr_array_new(),
        .needers = g_ptr_array_new(),
        .followed = g_hash_table_new(NULL, NULL),
        .found = g_ptr_array_new(),
    };
    return members;
}

void members_free(Members *members)
{
    g_ptr_array_unref(members->needed);
    g_ptr_array_unref(members->offered);
    g_ptr_array_unref(members->leads);
    g_ptr_array_unref(members->stem_leads);
    g_ptr_array_unref(members->needers);
    g_hash_table_unref(members->followed);
    g_ptr_array_unref(members->found);
    g_free(members);
}

static void take(Members *members, Candidate *candidate, gboolean is_needed)
{
    guint32 mark = members->base + (is_needed ? MARK_NEEDED : MARK_OFFERED);
    if (candidate->mark >= mark)
        return;
    candidate->mark = mark;
    g_ptr_array_add(is_needed ? members->needed : members->offered, candidate);
}

static void add_list(GPtrArray *lists, const GSList *relations)
{
    if (relations != NULL)
        g_ptr_array_add(lists, (gpointer)relations);
}

void members_add_used(Members *members, Candidate *candidate, gboolean is_guest)
{
    take(members, candidate, TRUE);
    members->used_bytes += candidate->file.size;
    if (is_guest)
        return;
    add_list(members->leads, bindings_relations_of(members->findings, candidate));
    add_list(members->stem_leads, bindings_relations_of(members->namesakes, candidate));
}

void members_adopt(Members *members, const Folder *folder, gboolean recursive)
{
    gsize length = strlen(folder->path);
    g_ptr_array_set_size(members->found, 0);
    candidates_list(members->candidates, folder, recursive, members->found);
    add_list(members->leads, relations_of(members->findings->relations, folder->path));
    for (guint i = 0; i < members->found->len; i++) {
        Candidate *candidate = members->found->pdata[i];
        const char *path = candidate->file.path;
        if (candidate->folder != NULL)
            continue;
        take(members, candidate, names_is_repository_data(path + length));
        add_list(members->needers, bindings_relations_of(members->findings, candidate));
    }
}

static void take_path(Members *members, const char *path, gboolean is_needed)
{
    Candidate *known = g_hash_table_lookup(members->candidates->by_path, path);
    if (known != NULL) {
        take(members, known, is_needed);
        return;
    }
    /* Used, and yet no candidate: it is gone, although the catalog may still list it. */
    if (files_find(&members->candidates->model->files, path) != FILE_NONE)
        return;
    g_ptr_array_set_size(members->found, 0);
    candidates_expand(members->candidates, path, members->found);
    for (guint i = 0; i < members->found->len; i++) {
        Candidate *candidate = members->found->pdata[i];
        if (!names_is_temporary(candidate->file.path))
            take(members, candidate,
                 is_needed && !names_is_large_object(candidate->file.path + strlen(path)));
    }
}

static void follow(Members *members, const Bindings *bindings, const Relation *relation)
{
    if (relation->weight < members->candidates->model->params.far ||
        !g_hash_table_add(members->followed, (gpointer)relation))
        return;
    gboolean is_needed = relation->weight >= WEIGHT_NEEDED;
    for (guint i = 0; i < relation->count; i++) {
        const Mention *mention = relation->mentions[i];
        Candidate *used = bindings->used[mention->index];
        if (used != NULL)
            take(members, used, is_needed);
        else if (i > 0 || relation->kind == RELATION_GROUP)
            take_path(members, mention->path, is_needed);
        /* Links lead on to everything, so they are followed for one step only. */
        if (is_needed)
            add_list(members->needers, mention->relations);
    }
}

/* Returns the folder of a tree among the groups, or NULL. */
static const char *follow_groups(Members *members, const Bindings *bindings, const GPtrArray *leads)
{
    const char *tree = NULL;
    for (guint i = 0; i < leads->len; i++) {
        for (const GSList *link = leads->pdata[i]; link != NULL; link = link->next) {
            const Relation *relation = link->data;
            follow(members, bindings, relation);
            if (tree == NULL && relation->kind == RELATION_TREE)
                tree = relation->mentions[0]->path;
        }
    }
    return tree;
}

const char *members_follow_relations(Members *members)
{
    follow_groups(members, members->namesakes, members->stem_leads);
    const char *tree = follow_groups(members, members->findings, members->leads);
    /* To need a header is not to need the whole repository that it is in. */
    for (guint i = 0; i < members->needers->len; i++)
        for (const GSList *link = members->needers->pdata[i]; link != NULL; link = link->next)
            if (((const Relation *)link->data)->kind == RELATION_NEEDS)
                follow(members, members->findings, link->data);
    return tree;
}

guint members_count(const Members *members)
{
    return members->needed->len + members->offered->len;
}

static int compare_sizes(gconstpointer first, gconstpointer second)
{
    const PlanFile *a = *(PlanFile *const *)first, *b = *(PlanFile *const *)second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return strcmp(a->path, b->path);
}

/* The limits grow with what the project has used. */
static void sort_out_offers(Members *members, GPtrArray *extras)
{
    const LearnParams *params = &members->candidates->model->params;
    guint64 most_each = MAX(params->bulky_bytes, members->used_bytes);
    guint64 most_in_all = MAX(params->extra_bytes, members->used_bytes);
    GPtrArray *offered = members->offered;
    guint64 total = 0;
    for (guint i = 0; i < offered->len; i++)
        total += ((PlanFile *)offered->pdata[i])->size;
    if (total > most_in_all)
        g_ptr_array_sort(offered, compare_sizes);

    total = 0;
    for (guint i = 0; i < offered->len; i++) {
        Candidate *candidate = offered->pdata[i];
        if (candidate->mark != members->base + MARK_OFFERED)
            continue;
        total += candidate->file.size;
        gboolean is_bulky = candidate->file.size > most_each || total > most_in_all;
        g_ptr_array_add(is_bulky ? extras : members->needed, candidate);
    }
    g_ptr_array_sort(extras, compare_sizes);
}

static void expect_unopened(GPtrArray *files, double expected_use)
{
    for (guint i = 0; i < files->len; i++) {
        Candidate *candidate = files->pdata[i];
        if (candidate->folder == NULL)
            candidate->expected_use = MAX(candidate->expected_use, expected_use);
    }
}

void members_finish(Members *members, double expected_use, GPtrArray *files, GPtrArray *extras)
{
    sort_out_offers(members, extras);
    g_ptr_array_extend(files, members->needed, NULL, NULL);
    expect_unopened(files, expected_use);
    expect_unopened(extras, expected_use);
    members_drop(members);
}

void members_drop(Members *members)
{
    members->base += MARKS;
    members->used_bytes = 0;
    g_ptr_array_set_size(members->needed, 0);
    g_ptr_array_set_size(members->offered, 0);
    g_ptr_array_set_size(members->leads, 0);
    g_ptr_array_set_size(members->stem_leads, 0);
    g_ptr_array_set_size(members->needers, 0);
    g_hash_table_remove_all(members->followed);
}
