/* Lengths of time as people write them. Any thread. */
#pragma once

#include <glib.h>

/* Reads "7d", "12h", "90m", "30s", "2w" or "1.5 days", from 0 to ten years. A usage error else. */
gboolean duration_parse(const char *text, gint64 *span_us, GError **error);

/* In the largest unit that reads well, such as "3.5 h". */
char *duration_describe(gint64 span_us);
