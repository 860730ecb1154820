/* Learning from a trace. Any thread, under no lock. */
#pragma once

#include "service/core/core.h"
#include "service/features/privacy/privacy.h"

/* Learns nothing from a file with a bad row. The result is floating, and as Import gives it. */
GVariant *import_trace(Core *core, Privacy *privacy, const char *path, const char *format,
                       GError **error);
