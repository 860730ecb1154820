/* Makes pins of a Coda hoard profile. Main thread. */
#pragma once

#include "cli/invocation.h"
#include "cli/path-map.h"
#include "lab/traces/lines.h"

/* Pins what it can, and names each entry that it cannot. Relative paths start at `directory`. */
gboolean coda_pins_import(Invocation *invocation, Lines *lines, const char *directory,
                          const PathMap *map, GError **error);
