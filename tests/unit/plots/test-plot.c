#include <math.h>

#include "plots/plot-builder.h"
#include "plots/plot.h"

#define FIRST_COLOUR 0xff0072b2

/* How many pixels have the first series' colour. */
static guint count_ink(const char *kind, const char *unit, double y, int size)
{
    PlotBuilder *builder =
        plot_builder_new(&(PlotLabels){"id", kind, "", "", "<x>", unit, "y & z", unit});
    plot_builder_add_category(builder, "one");
    plot_builder_add_series(builder, "<b>");
    plot_builder_add_point(builder, 0, y);
    g_autoptr(GVariant) plot = g_variant_ref_sink(plot_builder_finish(builder));

    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, size, size);
    cairo_t *cr = cairo_create(surface);
    plot_draw(cr, plot, size, size, &(PlotStyle){0});
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    const guint32 *pixels = (guint32 *)cairo_image_surface_get_data(surface);
    guint count = 0;
    for (int i = 0; i < size * size; i++)
        count += pixels[i] == FIRST_COLOUR;
    cairo_surface_destroy(surface);
    return count;
}

static void test_a_bar_shows_its_value(void)
{
    guint legend = count_ink("bars", "bytes", 0, 300);
    g_assert_cmpuint(count_ink("bars", "bytes", 4096, 300), >, legend + 5000);
}

static void test_odd_values_and_sizes(void)
{
    const char *const units[] = {"count", "bytes", "share", "time"};
    const double values[] = {0, -3, 1e-12, 1e17};
    for (gsize unit = 0; unit < G_N_ELEMENTS(units); unit++) {
        for (gsize value = 0; value < G_N_ELEMENTS(values); value++)
            g_assert_cmpuint(count_ink("lines", units[unit], values[value], 300), >, 0);
        g_assert_cmpuint(count_ink("points", units[unit], NAN, 300), ==, 0);
        g_assert_cmpuint(count_ink("points", units[unit], 1, 1), ==, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plot/bar", test_a_bar_shows_its_value);
    g_test_add_func("/plot/odd", test_odd_values_and_sizes);
    return g_test_run();
}
