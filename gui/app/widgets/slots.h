/* A list model of blank items, which costs the same at any length. Main thread. */
#pragma once

#include <gio/gio.h>

#define HOARDER_TYPE_SLOTS (hoarder_slots_get_type())
G_DECLARE_FINAL_TYPE(HoarderSlots, hoarder_slots, HOARDER, SLOTS, GObject)

/* Shrinks at once. The first few hundred slots may come a few at a time, between frames. */
void hoarder_slots_resize(HoarderSlots *self, guint count);
