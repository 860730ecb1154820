/* All that has been learned: which files were used, when, and with which. One thread at a time. */
#pragma once

#include "learn/common/access.h"
#include "learn/common/rules.h"
#include "learn/model/neighbours.h"
#include "learn/model/streams.h"

/* Read the fields freely; only model.c and snapshot.c change them. */
typedef struct {
    LearnParams params;
    Rules *rules;
    Files files;
    GArray *rows; /* Neighbours, by FileId */
    Streams *streams;
    GString *last_deleted; /* the previous access's path, if that was a deletion */
    guint16 *logs;         /* neighbours_log of each distance in the window */
} Model;

Model *model_new(const LearnParams *params);
void model_free(Model *model);

/* Takes an access that passed the filter. File ids may change. */
void model_learn(Model *model, const Access *access);

/* In place of the defaults. */
void model_set_rules(Model *model, Rules *rules);

/* Erases files and all in folders; everything if `paths` is NULL. File ids change. */
void model_forget(Model *model, const char *const *paths);

/* Erases the files that have lain unused longest, until at most `count` are left. */
void model_shrink(Model *model, guint count);

static inline Neighbours *model_row(const Model *model, FileId id)
{
    return &g_array_index(model->rows, Neighbours, id);
}

/* Used so often that it says nothing of the files around it (SEER 4.2). Always hoard it. */
gboolean model_is_frequent(const Model *model, FileId id);

/*
 * Whether to hoard a file however long it has lain unused (SEER 4.3). It need not be in the model.
 * `root` is the source that holds it.
 */
gboolean model_is_critical(const Model *model, const char *path, const char *root, guint64 size);

/* The semantic distance, or -1 if `to` is not among the neighbours of `from`. */
double model_distance(const Model *model, const char *from, const char *to);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)
