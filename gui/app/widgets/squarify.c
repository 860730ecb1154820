#include "app/widgets/squarify.h"

/* The most oblong tile's ratio of sides, in a strip along `side`. The others are areas. */
static double worst_ratio(double largest, double smallest, double strip, double side)
{
    double thickness = strip / side;
    return MAX(largest / (thickness * thickness), thickness * thickness / smallest);
}

void squarify(const double *weights, gsize count, Area whole, Area *tiles)
{
    double total = 0;
    for (gsize i = 0; i < count; i++)
        total += weights[i];
    double scale = whole.width * whole.height / total;

    Area rest = whole;
    for (gsize first = 0, end = 0; first < count; first = end) {
        gboolean is_upright = rest.width >= rest.height;
        /* Rounding may leave nothing for the tiniest tiles. */
        double side = MAX(is_upright ? rest.height : rest.width, 1e-9);
        double largest = weights[first] * scale;
        double strip = largest;
        double worst = worst_ratio(largest, largest, strip, side);
        for (end = first + 1; end < count; end++) {
            double next = weights[end] * scale;
            double ratio = worst_ratio(largest, next, strip + next, side);
            if (ratio > worst)
                break;
            worst = ratio;
            strip += next;
        }

        double thickness = strip / side;
        double along = 0;
        for (gsize i = first; i < end; i++) {
            double length = weights[i] * scale / thickness;
            tiles[i] = is_upright ? (Area){rest.x, rest.y + along, thickness, length}
                                  : (Area){rest.x + along, rest.y, length, thickness};
            along += length;
        }
        *(is_upright ? &rest.x : &rest.y) += thickness;
        *(is_upright ? &rest.width : &rest.height) -= thickness;
    }
}
