/* The agent's dictionaries (a{sv}) in words. A missing key reads as 0 or empty. Any thread. */
#pragma once

#include <glib.h>

guint64 field_count(GVariant *record, const char *key);
gboolean field_flag(GVariant *record, const char *key);
gboolean field_equals(GVariant *record, const char *key, const char *text);

/* The array under `key`, which may be empty but is never NULL. */
GVariant *field_list(GVariant *record, const char *key);

/* A string or a path, safe to show on a terminal. */
char *describe_text(GVariant *record, const char *key);

char *describe_bytes(guint64 bytes);
char *describe_size(GVariant *record, const char *key);
char *describe_count(GVariant *record, const char *key);
char *describe_time(GVariant *record, const char *key);

/* "hoarded", "partly hoarded" or "not hoarded", for a project or a pin. */
const char *describe_coverage(GVariant *record, const char *complete_key);

/* "1.2 GiB of 20.0 GiB", from hoard_bytes and budget_bytes. */
char *describe_usage(GVariant *record);

/* Prints a line for each location in `status` that is offline. */
void print_unreachable_locations(GVariant *status);

/* Whether `totals` shows that the sources have all of the user's work. */
gboolean is_all_sent(GVariant *totals);

/* Prints a line for work that the agent will not send, if `totals` counts any. */
void print_stranded(GVariant *totals);

/* The same, then one for unsent changes and one for conflicts. */
void print_unsettled(GVariant *totals);
