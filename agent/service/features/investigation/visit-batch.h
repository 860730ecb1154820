/* One batch of the investigators' work, file by file. One thread. */
#pragma once

#include "service/features/investigation/external-investigators.h"
#include "service/features/investigation/hoard-reader.h"
#include "service/features/investigation/visit-queue.h"

typedef struct {
    HoardReader *reader;
    ExternalInvestigators *investigators;
    GHashTable *visited; /* files, and folders with a final slash */

    /* Results, for the caller to take after each file. */
    VisitQueue *further;
    VisitQueue *postponed; /* until their source is back */
    gboolean has_changes;
} VisitBatch;

void visit_batch_init(VisitBatch *batch, Hoard *hoard, ExternalInvestigators *investigators,
                      GCancellable *cancellable);
void visit_batch_clear(VisitBatch *batch);

/* Brings the findings about one file up to date. */
void visit_batch_visit(VisitBatch *batch, const char *path, VisitReason reason);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VisitBatch, visit_batch_clear)
