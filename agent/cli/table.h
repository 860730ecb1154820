/* Text in aligned columns. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct Table Table;

/* `alignment` has a letter for each column, l for left or r for right, and outlives the table. */
Table *table_new(const char *alignment);
void table_free(Table *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Table, table_free)

/* Adds a row: one UTF-8 string for each column. */
void table_add(Table *table, ...);

/* The rows, each starting with `indent` and ending in a newline. */
char *table_format(const Table *table, const char *indent);
void table_print(const Table *table, const char *indent);
