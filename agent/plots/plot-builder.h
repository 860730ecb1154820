/* Puts together a plot as plots/plot.h describes it. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct {
    const char *id;
    const char *kind;
    const char *title;
    const char *description;
    const char *x_label;
    const char *x_unit;
    const char *y_label;
    const char *y_unit;
} PlotLabels;

typedef struct PlotBuilder PlotBuilder;

PlotBuilder *plot_builder_new(const PlotLabels *labels);
void plot_builder_add_category(PlotBuilder *builder, const char *name);

/* Starts a series, to which the following points belong. A bar's x is its category's index. */
void plot_builder_add_series(PlotBuilder *builder, const char *name);
void plot_builder_add_point(PlotBuilder *builder, double x, double y);

/* Frees the builder. The plot is floating. */
GVariant *plot_builder_finish(PlotBuilder *builder);
