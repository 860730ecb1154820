/*
 * Takes accesses from the observer and the views, and on a thread of its own filters them, feeds
 * the learner and writes them to history.db in batches. Any thread.
 */
#pragma once

#include "learn/candidates/plan.h"
#include "learn/model/model.h"

typedef struct Historian Historian;

/*
 * Opens history.db at `path` and restores what was learned. A damaged file is set aside and
 * learning starts again; a newer format is an error. `on_meaningful` is called on the historian's
 * thread for each access that passed the filter, and may not call back.
 */
Historian *historian_new(const char *path, AccessFunc on_meaningful, gpointer user_data,
                         GError **error);

/* Stores all that was submitted. */
void historian_free(Historian *historian);

/* Copies the access and returns at once. If the queue is full, drops it, unless it is a miss. */
void historian_submit(Historian *historian, const Access *access);

/* Returns once everything submitted before the call is learned and stored. */
void historian_flush(Historian *historian);

/* Flushes, clusters and plans. The request's catalog is used on the calling thread. */
Plan *historian_plan(Historian *historian, const PlanRequest *request);

/* Flushes, and calls `func` on this thread while nothing is learned. It may not call back. */
void historian_read(Historian *historian, void (*func)(const Model *model, gpointer user_data),
                    gpointer user_data);

/* Flushes, and does archive_forget. */
gboolean historian_forget(Historian *historian, const char *path, GError **error);

/* Counts those calls, for whoever keeps a copy of the history. */
guint historian_forgettings(Historian *historian);

/* How many accesses found the queue full. */
guint64 historian_dropped(Historian *historian);

/* As control_get_problems. */
GStrv historian_control_problems(Historian *historian);

/*
 * An import filters, learns and stores accesses by their own times, on the calling thread, and
 * drops none for haste. `on_meaningful` hears nothing of them. Its end returns how many passed.
 */
typedef struct HistorianImport HistorianImport;
HistorianImport *historian_import_begin(Historian *historian);
void historian_import_add(HistorianImport *import, const Access *access);
guint64 historian_import_end(HistorianImport *import);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Historian, historian_free)
