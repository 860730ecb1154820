/* history.db: the accesses, and a snapshot of the model that they made. One thread at a time. */
#pragma once

#include "history/batch.h"
#include "learn/model/model.h"

typedef struct Archive Archive;

/*
 * Also restores the model. A damaged file is renamed to PATH.damaged, and a new one made. The
 * oldest accesses go when the file holds more than `limit_bytes`. A full disk is no failure.
 */
Archive *archive_open(const char *path, gint64 limit_bytes, Model **model, GError **error);

/* Leaves a snapshot of `model`, if that would shorten the next start. */
void archive_close(Archive *archive, const Model *model);

/*
 * Stores a batch that `model` has just learned. A failure is logged once, and the next write that
 * succeeds makes up for it with a snapshot.
 */
void archive_append(Archive *archive, const Batch *batch, const Model *model);

/*
 * Erases a file or folder from `model` and from the disk, under its former names too; everything if
 * `path` is NULL.
 */
gboolean archive_forget(Archive *archive, Model *model, const char *path, GError **error);

/*
 * Calls `func` for each stored access, oldest first, until it returns FALSE. Changes nothing, and
 * works with or without a running agent. A missing file holds no accesses. Any thread.
 */
gboolean archive_read(const char *path, gboolean (*func)(const Access *access, gpointer user_data),
                      gpointer user_data, GError **error);
