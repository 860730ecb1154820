/* Amounts and times in the user's language, as plain text. Any thread. */
#pragma once

#include <glib.h>

/* In the same units as on the command line. */
char *wording_size(guint64 bytes);

/* "1.2 GiB of 20.0 GiB" */
char *wording_share(guint64 part_bytes, guint64 whole_bytes);

char *wording_files(guint64 count);

/* In the one unit that suits it. */
char *wording_duration(guint64 seconds);

/* "Today, 14:05" */
char *wording_time(gint64 unix_time);

/* The first few of an array of strings, and how many more there are. */
char *wording_names(GVariant *names);

/* Adds a fact to a line of facts, which may be NULL. Empty facts are left out. */
void wording_append(char **line, const char *fact);

/* The same, and frees `fact`. */
void wording_take(char **line, char *fact);

/* For stranded_files. */
char *wording_stranded(gulong files);
