/* What fetching would cost now, by UPower and the network monitor. Main thread. */
#pragma once

#include <gio/gio.h>

typedef struct Conditions Conditions;

/* The weightiest reason not to fetch. */
typedef enum {
    RESTRICTION_NONE,
    RESTRICTION_BATTERY,
    RESTRICTION_LOW_BATTERY,
    RESTRICTION_METERED,
} Restriction;

typedef void (*RestrictionFunc)(Restriction restriction, gpointer user_data);

/* Calls `func` once the conditions are known, and whenever they may have changed. */
Conditions *conditions_new(RestrictionFunc func, gpointer user_data);
void conditions_free(Conditions *conditions);
