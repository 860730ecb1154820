#include "config.h"

#include "plots/axis.h"

#include <glib/gi18n.h>
#include <math.h>

#define MINUTE 60.0
#define DAY 86400.0
#define SLACK 1e-9 /* for rounding errors, in steps */

Unit unit_from_name(const char *name)
{
    if (g_str_equal(name, "bytes"))
        return UNIT_BYTES;
    if (g_str_equal(name, "share"))
        return UNIT_SHARE;
    return g_str_equal(name, "time") ? UNIT_TIME : UNIT_COUNT;
}

/* The next of 1, 2, 5, 10, 20 and so on. */
static double round_up(double value)
{
    double power = pow(10, floor(log10(value)));
    double digit = value / power - SLACK;
    if (digit <= 2)
        return power * (digit <= 1 ? 1 : 2);
    return power * (digit <= 5 ? 5 : 10);
}

/* The KiB, MiB or other unit in which `bytes` is best read. */
static double byte_unit(double bytes)
{
    return pow(1024, floor(log2(MAX(bytes, 1)) / 10));
}

static double choose_step(Unit unit, double least, double high)
{
    switch (unit) {
    case UNIT_BYTES:
        return MAX(1, round_up(least / byte_unit(high)) * byte_unit(high));
    case UNIT_SHARE:
        return MAX(0.01, round_up(least));
    case UNIT_TIME: {
        double span = least < 30 * MINUTE ? MINUTE : 60 * MINUTE;
        span = least < DAY / 2 ? span : DAY;
        return MAX(1, round_up(least / span)) * span;
    }
    default:
        return MAX(1, round_up(least));
    }
}

Axis axis_fit(Unit unit, double low, double high, guint steps)
{
    if (high <= low)
        high = low + (unit == UNIT_SHARE ? 0.01 : 1);
    Axis axis = {unit, low, high};
    axis.step = choose_step(unit, (high - low) / MAX(steps, 1), high);
    if (unit != UNIT_TIME) {
        axis.low = floor(low / axis.step + SLACK) * axis.step;
        axis.high = MAX(ceil(high / axis.step - SLACK) * axis.step, axis.low + axis.step);
    }
    axis.first_tick = ceil(axis.low / axis.step - SLACK) * axis.step;
    return axis;
}

guint axis_tick_count(const Axis *axis)
{
    return (guint)MAX(0, floor((axis->high - axis->first_tick) / axis->step + SLACK) + 1);
}

double axis_tick(const Axis *axis, guint index)
{
    return axis->first_tick + index * axis->step;
}

double axis_position(const Axis *axis, double value)
{
    return (value - axis->low) / (axis->high - axis->low);
}

static char *label_bytes(const Axis *axis, double value)
{
    const char *const names[] = {N_("B"), N_("KiB"), N_("MiB"), N_("GiB"), N_("TiB"), N_("PiB")};
    guint power = MIN((guint)(log2(MAX(axis->high, 1)) / 10), G_N_ELEMENTS(names) - 1);
    if (value < 1)
        return g_strdup("0");
    return g_strdup_printf("%.3g %s", value / pow(1024, power), _(names[power]));
}

static char *label_time(const Axis *axis, double value)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local((gint64)value);
    if (time == NULL)
        return g_strdup("");
    return g_date_time_format(time, axis->step < DAY ? "%H:%M" : "%Y-%m-%d");
}

char *axis_label(const Axis *axis, double value)
{
    switch (axis->unit) {
    case UNIT_BYTES:
        return label_bytes(axis, value);
    case UNIT_SHARE:
        return g_strdup_printf("%ld%%", lround(value * 100));
    case UNIT_TIME:
        return label_time(axis, value);
    default:
        return g_strdup_printf("%'ld", lround(value));
    }
}
