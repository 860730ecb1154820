/* Makes plans from the history and the index. Any thread; several may be under way at once. */
#pragma once

#include "service/core/core.h"

typedef struct Planning Planning;

/* Each may be NULL. Called on the planning thread. */
typedef struct {
    /* Under no lock. The first may add to the request, and the second releases that. */
    void (*before_plan)(PlanRequest *request, gpointer user_data);
    void (*after_plan)(PlanRequest *request, gpointer user_data);

    /* Perhaps under a lock. Whether what it adds to a request pins anything. */
    gboolean (*has_pins)(gpointer user_data);
} PlanListener;

/* Main thread, these four. `listener` is static. */
Planning *planning_new(Core *core);
void planning_listen(Planning *planning, const PlanListener *listener, gpointer user_data);
void planning_stop(Planning *planning);
void planning_free(Planning *planning);

/* A plan that knows of every access made before the call. */
Plan *planning_make_plan(Planning *planning, GError **error);

/* The same for another budget than the one that is set, unless `budget` is NULL. */
Plan *planning_make_plan_within(Planning *planning, const guint64 *budget, GError **error);

/* Whether a listener pins anything. Safe under any lock. */
gboolean planning_has_further_pins(Planning *planning);

/* Has the memory that a plan or a fill took returned in a while. Safe under any lock. */
void planning_trim_memory_soon(Planning *planning);
