/* Temporary names that uploads may have left on a source. */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    Slot slot;
    char *first_path; /* where it stays if its folder is set apart */
} Temporary;

/* Any thread. A name carries a mark, which tells this hoard's from those of other computers. */
char *temporaries_make_name(const Hoard *hoard);
gboolean temporaries_is_own(const Hoard *hoard, const char *name);

/* The rest is Locked. */

/* Returns whether the name is new. */
gboolean temporaries_add(Location *location, const Temporary *temporary);
void temporaries_remove(Hoard *hoard, const char *name);
gboolean temporaries_has_in(Hoard *hoard, gint64 folder);

/* An array of Temporaries. */
GArray *temporaries_list(Location *location);
