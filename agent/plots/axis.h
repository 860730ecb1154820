/* An axis's range, its round ticks and their labels. Any thread. */
#pragma once

#include <glib.h>

typedef enum {
    UNIT_COUNT,
    UNIT_BYTES,
    UNIT_SHARE,
    UNIT_TIME
} Unit;

typedef struct {
    Unit unit;
    double low;
    double high;
    double first_tick;
    double step;
} Axis;

Unit unit_from_name(const char *name);

/* Holds `low` to `high` in about `steps` steps. Only an axis of time ends between two ticks. */
Axis axis_fit(Unit unit, double low, double high, guint steps);

guint axis_tick_count(const Axis *axis);
double axis_tick(const Axis *axis, guint index);

/* Where `value` lies, from 0 to 1. */
double axis_position(const Axis *axis, double value);

char *axis_label(const Axis *axis, double value);
