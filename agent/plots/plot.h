/*
 * Draws a plot with cairo, for the window and for the report alike. Any thread.
 *
 * A plot is a dictionary (a{sv}), so that it can cross D-Bus: id, title, description, x_label and
 * y_label (s); kind (s: "lines", "points" or "bars"); x_unit and y_unit (s: "count", "bytes",
 * "share" or "time"); categories (as: one for each group of bars); and series (a(sadad): a name,
 * and the x and y values). Whatever is missing or ill-formed is left out of the drawing.
 */
#pragma once

#include <pango/pangocairo.h>

typedef struct {
    double foreground[3];             /* red, green and blue, from 0 to 1 */
    gboolean is_dark;                 /* whether the background is */
    const PangoFontDescription *font; /* NULL for a small sans-serif */
} PlotStyle;

/* Draws the legend, the axes and the data. The background and the title are the caller's. */
void plot_draw(cairo_t *cr, GVariant *plot, double width, double height, const PlotStyle *style);
