/* The investigators' Site in the agent: the index, hoarded copies and sources. For one batch. */
#pragma once

#include "hoard/index/hoard.h"
#include "investigate/inquiry.h"
#include "learn/common/catalog.h"

typedef struct {
    Site site;
    Hoard *hoard;
    Catalog *catalog;
    GPtrArray *locations;
    GCancellable *cancellable;
    GHashTable *listings; /* folder → (name → EntryKind), as the source gave them */

    /* Otherwise a source is asked only for files that are not hoarded, and its disks may sleep. */
    gboolean distrusts_index;
} HoardReader;

HoardReader *hoard_reader_new(Hoard *hoard, GCancellable *cancellable);
void hoard_reader_free(HoardReader *reader);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HoardReader, hoard_reader_free)
