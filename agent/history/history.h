/*
 * Takes accesses from the observer and the views, and on a thread of its own filters them, feeds
 * the learner and writes them to history.db in batches. Any thread.
 */
#pragma once

#include "learn/candidates/plan.h"
#include "learn/model/model.h"

typedef struct History History;

/*
 * Opens history.db at `path` and restores what was learned. A damaged file is set aside and
 * learning starts again; a newer format is an error. `on_meaningful` is called on the history's
 * thread for each access that passed the filter, and may not call back.
 */
History *history_new(const char *path, AccessFunc on_meaningful, gpointer user_data,
                     GError **error);

/* Stores all that was submitted. */
void history_free(History *history);

/* Copies the access and returns at once. If the queue is full, drops it, unless it is a miss. */
void history_submit(History *history, const Access *access);

/* Returns once everything submitted before the call is learned and stored. */
void history_flush(History *history);

/* Flushes, clusters and plans. The request's catalog is used on the calling thread. */
Plan *history_plan(History *history, const PlanRequest *request);

/* Flushes, and calls `func` on this thread while nothing is learned. It may not call back. */
void history_read(History *history, void (*func)(const Model *model, gpointer user_data),
                  gpointer user_data);

/* Flushes, and does archive_forget. */
gboolean history_forget(History *history, const char *path, GError **error);

/* Counts those calls, for whoever keeps a copy of the history. */
guint history_forgettings(History *history);

/* How many accesses found the queue full. */
guint64 history_dropped(History *history);

/* As control_get_problems. */
GStrv history_control_problems(History *history);

/*
 * An import filters, learns and stores accesses by their own times, on the calling thread, and
 * drops none for haste. `on_meaningful` hears nothing of them. Its end returns how many passed.
 */
typedef struct HistoryImport HistoryImport;
HistoryImport *history_import_begin(History *history);
void history_import_add(HistoryImport *import, const Access *access);
guint64 history_import_end(HistoryImport *import);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(History, history_free)
