/* Accesses in order, with their own copies of the strings. One thread at a time. */
#pragma once

#include "learn/common/access.h"

typedef struct {
    GArray *accesses;
    GStringChunk *strings;
} Batch;

Batch *batch_new(void);
void batch_free(Batch *batch);
void batch_add(Batch *batch, const Access *access);

static inline Access *batch_get(const Batch *batch, guint place)
{
    return &g_array_index(batch->accesses, Access, place);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Batch, batch_free)
