#include "plots/plot-builder.h"

struct PlotBuilder {
    GVariantDict plot;
    GVariantBuilder categories;
    GVariantBuilder series;
    char *name; /* of the series under way, or NULL */
    GVariantBuilder x;
    GVariantBuilder y;
};

PlotBuilder *plot_builder_new(const PlotLabels *labels)
{
    const char *const fields[][2] = {
        {"id", labels->id},           {"kind", labels->kind},
        {"title", labels->title},     {"description", labels->description},
        {"x_label", labels->x_label}, {"x_unit", labels->x_unit},
        {"y_label", labels->y_label}, {"y_unit", labels->y_unit},
    };
    PlotBuilder *builder = g_new0(PlotBuilder, 1);
    g_variant_dict_init(&builder->plot, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(fields); i++)
        if (fields[i][1] != NULL)
            g_variant_dict_insert(&builder->plot, fields[i][0], "s", fields[i][1]);
    g_variant_builder_init(&builder->categories, G_VARIANT_TYPE_STRING_ARRAY);
    g_variant_builder_init(&builder->series, G_VARIANT_TYPE("a(sadad)"));
    return builder;
}

void plot_builder_add_category(PlotBuilder *builder, const char *name)
{
    g_variant_builder_add(&builder->categories, "s", name);
}

static void end_series(PlotBuilder *builder)
{
    if (builder->name != NULL)
        g_variant_builder_add(&builder->series, "(sadad)", builder->name, &builder->x, &builder->y);
    g_clear_pointer(&builder->name, g_free);
}

void plot_builder_add_series(PlotBuilder *builder, const char *name)
{
    end_series(builder);
    builder->name = g_strdup(name);
    g_variant_builder_init(&builder->x, G_VARIANT_TYPE("ad"));
    g_variant_builder_init(&builder->y, G_VARIANT_TYPE("ad"));
}

void plot_builder_add_point(PlotBuilder *builder, double x, double y)
{
    g_variant_builder_add(&builder->x, "d", x);
    g_variant_builder_add(&builder->y, "d", y);
}

GVariant *plot_builder_finish(PlotBuilder *builder)
{
    end_series(builder);
    g_variant_dict_insert(&builder->plot, "categories", "as", &builder->categories);
    g_variant_dict_insert(&builder->plot, "series", "a(sadad)", &builder->series);
    GVariant *plot = g_variant_dict_end(&builder->plot);
    g_free(builder);
    return plot;
}
