/* Memory that outlasts a crash: the processes forked after it was taken all share it. */
#pragma once

#include <glib.h>

/* Zeroed, never freed, and costs nothing until it is touched. */
gpointer shared_new(gsize bytes);

typedef struct Arena Arena;

Arena *arena_new(void);
gpointer arena_copy(Arena *arena, gconstpointer data, gsize bytes);
const char *arena_copy_string(Arena *arena, const char *string);
void arena_empty(Arena *arena);
