/* Lays out a treemap whose tiles are nearly square, after Bruls, Huizing and van Wijk. Any thread.
 */
#pragma once

#include <glib.h>

typedef struct {
    double x, y, width, height;
} Area;

/* Fills `tiles` in proportion to `weights`, which are positive and come largest first. */
void squarify(const double *weights, gsize count, Area whole, Area *tiles);
