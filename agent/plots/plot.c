#include "plots/plot.h"

#include <math.h>

#include "plots/axis.h"

#define GAP 6.0
#define KEY_WIDTH 18.0
#define LARGEST 1e18

typedef struct {
    const char *name;
    const double *x;
    const double *y;
    gsize count;
} Series;

typedef struct {
    cairo_t *cr;
    const PlotStyle *style;
    PangoLayout *layout;
    double line_height;

    GVariant *plot;
    GArray *series;
    const char **categories;
    gsize category_count;
    gboolean has_bars;
    gboolean has_lines;

    Axis x;
    Axis y;
    double left, top, right, bottom; /* of the data's area */
} Canvas;

/* Okabe and Ito's colours, which suit colour-blind people. Dashes and shapes differ too. */
static const guint32 light_colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00};
static const guint32 dark_colours[] = {0x56b4e9, 0xe69f00, 0x2ec99b, 0xcc79a7, 0xf0e442};

static const char *text_of(const Canvas *canvas, const char *key)
{
    const char *text = "";
    g_variant_lookup(canvas->plot, key, "&s", &text);
    return text;
}

static gboolean is_drawable(const Series *series)
{
    for (gsize i = 0; i < series->count; i++)
        if (!(fabs(series->x[i]) < LARGEST && fabs(series->y[i]) < LARGEST))
            return FALSE;
    return series->count > 0;
}

/* The series point into `list`, which must be serialized for that. */
static GArray *read_series(GVariant *list)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(Series));
    for (gsize i = 0; list != NULL && i < g_variant_n_children(list); i++) {
        g_autoptr(GVariant) x = NULL;
        g_autoptr(GVariant) y = NULL;
        Series series;
        gsize y_count = 0;
        g_variant_get_child(list, i, "(&s@ad@ad)", &series.name, &x, &y);
        series.x = g_variant_get_fixed_array(x, &series.count, sizeof(double));
        series.y = g_variant_get_fixed_array(y, &y_count, sizeof(double));
        if (y_count == series.count && is_drawable(&series))
            g_array_append_val(all, series);
    }
    return all;
}

static void use_ink(const Canvas *canvas, double opacity)
{
    const double *ink = canvas->style->foreground;
    cairo_set_source_rgba(canvas->cr, ink[0], ink[1], ink[2], opacity);
}

static void use_colour(const Canvas *canvas, guint index)
{
    const guint32 *colours = canvas->style->is_dark ? dark_colours : light_colours;
    guint32 colour = colours[index % G_N_ELEMENTS(light_colours)];
    cairo_set_source_rgb(canvas->cr, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                         (colour & 255) / 255.0);
}

/* Lays the text out on one line, shortened to `room`, and returns its width. */
static double measure(const Canvas *canvas, const char *text, double room)
{
    int width = 0;
    pango_layout_set_width(canvas->layout, (int)(MAX(room, 1) * PANGO_SCALE));
    pango_layout_set_text(canvas->layout, text, -1);
    pango_layout_get_pixel_size(canvas->layout, &width, NULL);
    return width;
}

/* Draws what was last measured. */
static void show_text(const Canvas *canvas, double x, double y)
{
    use_ink(canvas, 0.8);
    cairo_move_to(canvas->cr, round(x), round(y));
    pango_cairo_show_layout(canvas->cr, canvas->layout);
    cairo_new_path(canvas->cr);
}

static void draw_marker(const Canvas *canvas, guint index, double x, double y, double radius)
{
    const guint corners[] = {16, 4, 3, 5};
    guint count = corners[index % G_N_ELEMENTS(corners)];
    radius *= 1 + 1.0 / count;
    for (guint i = 0; i < count; i++)
        cairo_line_to(canvas->cr, x + radius * sin(2 * G_PI * i / count),
                      y - radius * cos(2 * G_PI * i / count));
    cairo_fill(canvas->cr);
}

static void stroke_line(const Canvas *canvas, guint index)
{
    const double dashes[][2] = {{0, 0}, {6, 3}, {2, 2}, {10, 3}};
    const double *dash = dashes[index % G_N_ELEMENTS(dashes)];
    cairo_set_dash(canvas->cr, dash, dash[0] > 0 ? 2 : 0, 0);
    cairo_set_line_width(canvas->cr, 2);
    cairo_stroke(canvas->cr);
}

static void draw_key(const Canvas *canvas, guint index, double x, double y)
{
    use_colour(canvas, index);
    if (canvas->has_bars) {
        cairo_rectangle(canvas->cr, x, y - 5, KEY_WIDTH, 10);
        cairo_fill(canvas->cr);
    } else if (canvas->has_lines && g_array_index(canvas->series, Series, index).count > 1) {
        cairo_move_to(canvas->cr, x, y);
        cairo_rel_line_to(canvas->cr, KEY_WIDTH, 0);
        stroke_line(canvas, index);
    } else {
        draw_marker(canvas, index, x + KEY_WIDTH / 2, y, 4);
    }
}

/* The legend wraps, and the y axis's label follows it. Returns where they end. */
static double draw_heading(const Canvas *canvas, double width)
{
    double x = 0;
    double y = 0;
    for (guint i = 0; i < canvas->series->len; i++) {
        const char *name = g_array_index(canvas->series, Series, i).name;
        double needed = KEY_WIDTH + GAP + measure(canvas, name, width - KEY_WIDTH - GAP);
        if (x > 0 && x + needed > width) {
            x = 0;
            y += canvas->line_height;
        }
        draw_key(canvas, i, x, y + canvas->line_height / 2);
        show_text(canvas, x + KEY_WIDTH + GAP, y);
        x += needed + 2 * GAP;
    }
    y += canvas->line_height + GAP;
    measure(canvas, text_of(canvas, "y_label"), width);
    show_text(canvas, 0, y);
    return y + canvas->line_height;
}

static void find_range(const Canvas *canvas, gboolean is_y, double *low, double *high)
{
    *low = LARGEST;
    *high = -LARGEST;
    for (guint i = 0; i < canvas->series->len; i++) {
        const Series *series = &g_array_index(canvas->series, Series, i);
        for (gsize point = 0; point < series->count; point++) {
            double value = is_y ? series->y[point] : series->x[point];
            *low = MIN(*low, value);
            *high = MAX(*high, value);
        }
    }
}

static double to_x(const Canvas *canvas, double value)
{
    return canvas->left + axis_position(&canvas->x, value) * (canvas->right - canvas->left);
}

static double to_y(const Canvas *canvas, double value)
{
    return canvas->bottom - axis_position(&canvas->y, value) * (canvas->bottom - canvas->top);
}

/* Also settles the left edge, by the widest label. */
static void draw_y_axis(Canvas *canvas)
{
    double low, high;
    find_range(canvas, TRUE, &low, &high);
    canvas->y = axis_fit(unit_from_name(text_of(canvas, "y_unit")), MIN(low, 0), MAX(high, 0),
                         (guint)MAX(2, (canvas->bottom - canvas->top) / canvas->line_height / 1.8));
    for (guint i = 0; i < axis_tick_count(&canvas->y); i++) {
        g_autofree char *label = axis_label(&canvas->y, axis_tick(&canvas->y, i));
        double width = measure(canvas, label, canvas->right / 2);
        canvas->left = MAX(canvas->left, width + GAP);
    }
    cairo_set_dash(canvas->cr, NULL, 0, 0);
    cairo_set_line_width(canvas->cr, 1);
    for (guint i = 0; i < axis_tick_count(&canvas->y); i++) {
        double value = axis_tick(&canvas->y, i);
        double y = round(to_y(canvas, value)) + 0.5;
        g_autofree char *label = axis_label(&canvas->y, value);
        show_text(canvas, canvas->left - GAP - measure(canvas, label, canvas->right / 2),
                  y - canvas->line_height / 2);
        use_ink(canvas, fabs(value) < canvas->y.step / 2 ? 0.6 : 0.15);
        cairo_move_to(canvas->cr, canvas->left, y);
        cairo_line_to(canvas->cr, canvas->right, y);
        cairo_stroke(canvas->cr);
    }
}

static void draw_x_ticks(Canvas *canvas)
{
    double low, high;
    find_range(canvas, FALSE, &low, &high);
    Unit unit = unit_from_name(text_of(canvas, "x_unit"));
    double room = canvas->line_height * (unit == UNIT_TIME || unit == UNIT_BYTES ? 5 : 3);
    canvas->x = axis_fit(unit, low, high, (guint)MAX(1, (canvas->right - canvas->left) / room));
    double free_from = 0;
    for (guint i = 0; i < axis_tick_count(&canvas->x); i++) {
        double value = axis_tick(&canvas->x, i);
        g_autofree char *label = axis_label(&canvas->x, value);
        double width = measure(canvas, label, canvas->right);
        double x = MIN(to_x(canvas, value) - width / 2, canvas->right + 2 * GAP - width);
        if (x >= free_from) {
            show_text(canvas, x, canvas->bottom + GAP);
            free_from = x + width + GAP;
        }
    }
}

static void draw_categories(Canvas *canvas)
{
    canvas->x = (Axis){.low = -0.5, .high = (double)MAX(canvas->category_count, 1) - 0.5};
    double room = to_x(canvas, 1) - to_x(canvas, 0);
    for (gsize i = 0; i < canvas->category_count; i++) {
        double width = measure(canvas, canvas->categories[i], room);
        show_text(canvas, to_x(canvas, (double)i) - width / 2, canvas->bottom + GAP);
    }
}

static void draw_series(const Canvas *canvas, guint index)
{
    const Series *series = &g_array_index(canvas->series, Series, index);
    double group = MIN(0.8 * (to_x(canvas, 1) - to_x(canvas, 0)), 56.0 * canvas->series->len);
    double bar = group / canvas->series->len;
    use_colour(canvas, index);
    for (gsize i = 0; i < series->count; i++) {
        double x = to_x(canvas, series->x[i]);
        double y = to_y(canvas, series->y[i]);
        if (canvas->has_bars) {
            /* A sliver shows that a small value is not none. */
            double height = MAX(to_y(canvas, 0) - y, series->y[i] > 0);
            cairo_rectangle(canvas->cr, x - group / 2 + index * bar + 1, to_y(canvas, 0) - height,
                            MAX(bar - 2, 1), height);
            cairo_fill(canvas->cr);
        } else if (canvas->has_lines && series->count > 1) {
            cairo_line_to(canvas->cr, x, y);
        } else {
            draw_marker(canvas, index, x, y, series->count > 50 ? 1.8 : 3.5);
        }
    }
    stroke_line(canvas, index);
}

static void draw(Canvas *canvas, double width, double height)
{
    const char *x_label = text_of(canvas, "x_label");
    canvas->top = draw_heading(canvas, width) + canvas->line_height / 2 + GAP / 2;
    canvas->bottom = height - GAP - canvas->line_height * (*x_label != '\0' ? 2 : 1);
    canvas->right = width - 2 * GAP;
    if (canvas->bottom <= canvas->top || canvas->right < 8 * GAP)
        return;
    draw_y_axis(canvas);
    if (canvas->has_bars)
        draw_categories(canvas);
    else
        draw_x_ticks(canvas);
    show_text(canvas, (width - measure(canvas, x_label, width)) / 2, height - canvas->line_height);
    for (guint i = canvas->series->len; i > 0; i--)
        draw_series(canvas, i - 1);
}

void plot_draw(cairo_t *cr, GVariant *plot, double width, double height, const PlotStyle *style)
{
    g_variant_get_data(plot); /* serializes it */
    g_autoptr(GVariant) list = g_variant_lookup_value(plot, "series", G_VARIANT_TYPE("a(sadad)"));
    g_autoptr(GArray) series = read_series(list);
    if (series->len == 0)
        return;
    g_autofree const char **categories = NULL;
    g_variant_lookup(plot, "categories", "^a&s", &categories);

    g_autoptr(PangoFontDescription) small = pango_font_description_from_string("Sans 9");
    g_autoptr(PangoLayout) layout = pango_cairo_create_layout(cr);
    pango_layout_set_font_description(layout, style->font != NULL ? style->font : small);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_auto_dir(layout, FALSE);
    int line_height = 0;
    pango_layout_get_pixel_size(layout, NULL, &line_height);

    Canvas canvas = {cr, style, layout, MAX(line_height, 1), plot, series, categories};
    canvas.category_count = categories != NULL ? g_strv_length((char **)categories) : 0;
    canvas.has_bars = g_str_equal(text_of(&canvas, "kind"), "bars");
    canvas.has_lines = g_str_equal(text_of(&canvas, "kind"), "lines");
    cairo_save(cr);
    cairo_new_path(cr);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    draw(&canvas, width, height);
    cairo_restore(cr);
}
