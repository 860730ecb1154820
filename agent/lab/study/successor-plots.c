#include "config.h"

#include <glib/gi18n.h>

#include "lab/predict/results.h"
#include "lab/study/study-plots.h"
#include "plots/plot-builder.h"

/* Only files that are used often can show a difference. */
#define MOST_FILES 1000

static const PredictorKind PAIRINGS[] = {PREDICTOR_NOAH, PREDICTOR_LAST, PREDICTOR_FIRST};

static GVariant *plot_ltscore(const Trial *trial)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "ltscore", "lines", _("LTscore"),
        _("How often the next file had been guessed, up to each time. Where the first successor "
          "keeps up with the last, habits endure."),
        "", "time", _("Right so far"), "share"});
    for (gsize i = 0; i < G_N_ELEMENTS(PAIRINGS); i++) {
        plot_builder_add_series(plot, predictor_title(PAIRINGS[i]));
        for (guint place = 0; place < trial->checkpoints->len; place++) {
            const Checkpoint *checkpoint = &g_array_index(trial->checkpoints, Checkpoint, place);
            plot_builder_add_point(plot, (double)checkpoint->time_us / G_TIME_SPAN_SECOND,
                                   checkpoint->scores[PAIRINGS[i]]);
        }
    }
    return plot_builder_finish(plot);
}

static GVariant *plot_rank_difference(const Trial *trial)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "rank-difference", "points", _("Rank-difference"),
        _("For each of the most used files, what changing one's guess gains over keeping the "
          "first. Below zero, it loses."),
        _("Files, from the least used to the most"), "count", _("Gain in accuracy"), "share"});
    guint count = trial->files->len;
    for (gsize i = 0; PAIRINGS[i] != PREDICTOR_FIRST; i++) {
        plot_builder_add_series(plot, predictor_title(PAIRINGS[i]));
        for (guint rank = count - MIN(count, MOST_FILES); rank < count; rank++)
            plot_builder_add_point(
                plot, rank + 1,
                file_score_gain(&g_array_index(trial->files, FileScore, rank), PAIRINGS[i]));
    }
    return plot_builder_finish(plot);
}

static GVariant *plot_accuracy(const Trial *trial, guint range)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "accuracy", "lines", _("Accuracy against coverage"),
        _("A stricter predictor names the next file less often, and is more often right."),
        _("Coverage"), "share", _("Specific accuracy"), "share"});
    for (PredictorKind kind = PREDICTOR_POPULARITY + 1; kind-- > 0;) {
        plot_builder_add_series(plot, predictor_title(kind));
        for (guint i = kind >= PREDICTOR_NOAH ? range : 0; i < trial->predictors->len; i++) {
            Accuracy accuracy = trial_accuracy(trial, i);
            if (trial_predictor(trial, i)->predictor.kind == kind && accuracy.coverage > 0)
                plot_builder_add_point(plot, accuracy.coverage, accuracy.specific);
        }
    }
    return plot_builder_finish(plot);
}

void add_successor_plots(GVariantBuilder *plots, const Trial *trial, guint range)
{
    if (trial_accuracy(trial, PREDICTOR_LAST).coverage == 0)
        return;
    g_variant_builder_add_value(plots, plot_ltscore(trial));
    g_variant_builder_add_value(plots, plot_rank_difference(trial));
    g_variant_builder_add_value(plots, plot_accuracy(trial, range));
}
