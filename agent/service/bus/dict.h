/* Building the a{sv} of answers and signals. Any thread. */
#pragma once

#include <glib.h>

void put_count(GVariantDict *dict, const char *key, guint64 count);
void put_time(GVariantDict *dict, const char *key, gint64 seconds);
void put_flag(GVariantDict *dict, const char *key, gboolean flag);
void put_text(GVariantDict *dict, const char *key, const char *text);
void put_path(GVariantDict *dict, const char *key, const char *path);
