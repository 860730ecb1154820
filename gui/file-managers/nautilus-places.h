/* The locations and pins, as the agent last told them. Main thread. */
#pragma once

#include <nautilus-extension.h>

typedef enum {
    PLACE_ELSEWHERE,
    PLACE_SOURCE, /* or a folder that another tool fills */
    PLACE_VIEW,
} Place;

/* Follows the agent, and calls `on_update` after each change. */
void hoarder_places_start(void (*on_update)(void));
void hoarder_places_stop(void);

Place hoarder_place_of(NautilusFileInfo *file);

/* Whether it has a pin, or is in a folder that has. */
gboolean hoarder_is_pinned(NautilusFileInfo *file);
