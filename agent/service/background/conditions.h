/* What fetching would cost now, by UPower and the network monitor. Main thread. */
#pragma once

#include <gio/gio.h>

typedef struct Conditions Conditions;

/* The weightiest reason not to fetch. */
typedef enum {
    HINDRANCE_NONE,
    HINDRANCE_BATTERY,
    HINDRANCE_LOW_BATTERY,
    HINDRANCE_METERED,
} Hindrance;

typedef void (*HindranceFunc)(Hindrance hindrance, gpointer user_data);

/* Calls `func` once the conditions are known, and whenever they may have changed. */
Conditions *conditions_new(HindranceFunc func, gpointer user_data);
void conditions_free(Conditions *conditions);
