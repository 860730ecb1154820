/* history.db: the accesses, and a snapshot of the model that they made. One thread at a time. */
#pragma once

#include "history/batch.h"
#include "learn/model.h"

typedef struct Archive Archive;

/* Also restores the model. A damaged file is renamed to PATH.damaged, and a new one made. */
Archive *archive_open(const char *path, Model **model, GError **error);

/* Leaves a snapshot of `model`, if that would shorten the next start. */
void archive_close(Archive *archive, const Model *model);

/*
 * Stores a batch that `model` has just learned. A failure is logged once, and the next write that
 * succeeds makes up for it with a snapshot.
 */
void archive_append(Archive *archive, const Batch *batch, const Model *model);

/*
 * Calls `func` for each stored access, oldest first, until it returns FALSE. Changes nothing, and
 * works with or without a running agent. A missing file holds no accesses. Any thread.
 */
gboolean archive_read(const char *path, gboolean (*func)(const Access *access, gpointer user_data),
                      gpointer user_data, GError **error);
