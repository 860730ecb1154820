/* A few threads that work through a list, which the work itself may extend. */
#pragma once

#include <glib.h>

typedef struct Crew Crew;

/* Called on several threads at once. */
typedef void (*CrewFunc)(Crew *crew, gpointer item, gpointer user_data);

Crew *crew_new(int threads, CrewFunc func, gpointer user_data);

/* Items start in the order of their adding. Any thread. */
void crew_add(Crew *crew, gpointer item);

/* Waits until no item is left, and frees the crew. */
void crew_finish(Crew *crew);
