/* Writes the user's history as a trace. Any thread, under no lock. */
#pragma once

#include "service/core/core.h"

gboolean export_history(Core *core, const char *path, gboolean hashes_names,
                        GCancellable *cancellable, GError **error);
