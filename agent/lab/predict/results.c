#include "config.h"

#include "lab/predict/results.h"

#include <glib/gi18n.h>

/* The checkpoints over which a divergence is taken. */
#define DIVERGENCE_SPAN 10

const char *predictor_name(PredictorKind kind)
{
    static const char *const names[] = {"first", "last", "noah", "popularity"};
    return names[kind];
}

const char *predictor_title(PredictorKind kind)
{
    static const char *const titles[] = {N_("First successor"), N_("Last successor"), N_("Noah"),
                                         N_("Recent Popularity")};
    return _(titles[kind]);
}

static char *predictor_describe(const Predictor *predictor)
{
    if (predictor->kind == PREDICTOR_NOAH)
        return g_strdup_printf(_("Noah, stability %u"), predictor->stability);
    if (predictor->kind == PREDICTOR_POPULARITY)
        return g_strdup_printf(_("Recent Popularity, %u of %u"), predictor->j, predictor->k);
    return g_strdup(predictor_title(predictor->kind));
}

GVariant *results_of_predictor(const Trial *trial, guint index)
{
    const Predictor *predictor = &trial_predictor(trial, index)->predictor;
    Accuracy accuracy = trial_accuracy(trial, index);
    g_autofree char *title = predictor_describe(predictor);
    g_auto(GVariantDict) record = G_VARIANT_DICT_INIT(NULL);
    g_variant_dict_insert(&record, "predictor", "s", predictor_name(predictor->kind));
    g_variant_dict_insert(&record, "title", "s", title);
    if (predictor->kind == PREDICTOR_NOAH)
        g_variant_dict_insert(&record, "stability", "u", predictor->stability);
    if (predictor->kind == PREDICTOR_POPULARITY) {
        g_variant_dict_insert(&record, "j", "u", predictor->j);
        g_variant_dict_insert(&record, "k", "u", predictor->k);
    }
    g_variant_dict_insert(&record, "general_accuracy", "d", accuracy.general);
    g_variant_dict_insert(&record, "specific_accuracy", "d", accuracy.specific);
    g_variant_dict_insert(&record, "coverage", "d", accuracy.coverage);
    return g_variant_dict_end(&record);
}

GVariant *results_of_range(const Trial *trial, guint range)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < trial->predictors->len; i++)
        if (i <= PREDICTOR_LAST || i >= range)
            g_variant_builder_add_value(&list, results_of_predictor(trial, i));
    return g_variant_builder_end(&list);
}

GVariant *results_of_checkpoints(const Trial *trial)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < trial->checkpoints->len; i++) {
        const Checkpoint *checkpoint = &g_array_index(trial->checkpoints, Checkpoint, i);
        guint span = MIN(i + 1, DIVERGENCE_SPAN);
        g_variant_builder_add_parsed(
            &list,
            "{'time': <%x>, 'events': <%t>, 'first': <%d>, 'last': <%d>, 'noah': <%d>,"
            " 'divergence': <%d>}",
            checkpoint->time_us / G_TIME_SPAN_SECOND, checkpoint->events,
            checkpoint->scores[PREDICTOR_FIRST], checkpoint->scores[PREDICTOR_LAST],
            checkpoint->scores[PREDICTOR_NOAH], trial_divergence(trial, i + 1 - span, span));
    }
    return g_variant_builder_end(&list);
}

GVariant *results_of_files(const Trial *trial)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < trial->files->len; i++) {
        const FileScore *score = &g_array_index(trial->files, FileScore, i);
        g_variant_builder_add_parsed(
            &list, "{'rank': <%t>, 'path': <%^ay>, 'accesses': <%t>, 'last': <%d>, 'noah': <%d>}",
            (guint64)i + 1, score->path, score->accesses, file_score_gain(score, PREDICTOR_LAST),
            file_score_gain(score, PREDICTOR_NOAH));
    }
    return g_variant_builder_end(&list);
}

GVariant *results_of_unique_successors(const Trial *trial)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_autoptr(GArray) counts = lists_count_unique(trial->lists);
    guint64 so_far = 0;
    for (guint64 unique = 0; unique < counts->len; unique++) {
        guint64 files = g_array_index(counts, guint, unique);
        so_far += files;
        if (files > 0)
            g_variant_builder_add_parsed(&list,
                                         "{'successors': <%t>, 'files': <%t>, 'cumulative': <%d>}",
                                         unique, files, (double)so_far / trial->files->len);
    }
    return g_variant_builder_end(&list);
}

GVariant *results_of_lists(const Trial *trial)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint window = 1; window <= LISTS_MAX_WINDOW; window++)
        g_variant_builder_add_parsed(
            &list, "{'window': <%t>, 'lru': <%d>, 'lfu': <%d>, 'static': <%d>, 'optimal': <%d>}",
            (guint64)window, lists_miss_rate(trial->lists, LIST_LRU, window),
            lists_miss_rate(trial->lists, LIST_LFU, window),
            lists_miss_rate(trial->lists, LIST_STATIC, window),
            lists_miss_rate(trial->lists, LIST_OPTIMAL, window));
    return g_variant_builder_end(&list);
}
