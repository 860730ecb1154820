/* Reads the agent's dictionaries (a{sv}). A missing key reads as 0 or empty. Any thread. */
#pragma once

#include <glib.h>

guint64 record_number(GVariant *record, const char *key);
gint64 record_time(GVariant *record, const char *key);
gboolean record_flag(GVariant *record, const char *key);
gboolean record_has(GVariant *record, const char *key);

/* Plain text, never markup. It lives as long as `record`. */
const char *record_text(GVariant *record, const char *key);

/* Bytes, to be shown only through link/places.h. They live as long as `record`. */
const char *record_path(GVariant *record, const char *key);

/* The array under `key`, which may be empty but is never NULL. */
GVariant *record_list(GVariant *record, const char *key);
gsize record_count(GVariant *record, const char *key);

/* A number of bytes in words. */
char *record_size(GVariant *record, const char *key);

/* The records of `list` whose flag `key` equals `wanted`. */
GVariant *records_where(GVariant *list, const char *key, gboolean wanted);
