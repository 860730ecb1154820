/* Temporary names that large uploads may have left on a source. All Locked. */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    Slot slot;
    char *first_path; /* where it stays if its folder is set apart */
} Temporary;

void temporaries_add(Location *location, const Temporary *temporary);
void temporaries_remove(Hoard *hoard, const char *name);
gboolean temporaries_has_in(Hoard *hoard, gint64 folder);

/* An array of Temporaries. */
GArray *temporaries_list(Location *location);
