/* The agent's state as D-Bus dictionaries. Any thread; never waits for a source. */
#pragma once

#include "service/core/views.h"
#include "service/delegates/delegates.h"

typedef struct Status Status;

/* Adds keys of its own to GetStatus. Any thread, under no lock. */
typedef struct {
    void (*put_status)(GVariantDict *dict, gpointer user_data);
} StatusListener;

/* Of all locations together. */
typedef struct {
    guint64 budget_bytes;
    guint64 hoard_bytes;
    guint64 pinned_bytes;
    guint64 pending_changes;
    guint64 stranded_files; /* see rescue/rescue.h */
    guint64 unfinished_files;
    guint64 conflicts;
} StatusTotals;

/* Main thread, these three. `listener` is static. */
Status *status_new(Core *core, Views *views, Delegates *delegates);
void status_listen(Status *status, const StatusListener *listener, gpointer user_data);
void status_free(Status *status);

/* Floating. */
GVariant *status_describe(Status *status, GError **error);
GVariant *status_describe_location(Status *status, Location *location, GError **error);

gboolean status_read_totals(Status *status, StatusTotals *totals, GError **error);

/* Adds the keys that GetStatus and Prepare share. */
void status_put_totals(GVariantDict *dict, const StatusTotals *totals);

/* The names of the locations that nothing can be fetched from. */
GStrv status_list_unreachable(Status *status);
