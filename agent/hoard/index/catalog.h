/* The indexes and the local folders, as the planner's Catalog. Each serves one thread. */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/common/catalog.h"

/* For one plan: it remembers which folders it has seen. */
Catalog *index_catalog_new(Hoard *hoard);

/* Returns the failure that made the catalog's answers incomplete, if any. */
CHECKED Result index_catalog_free(Catalog *catalog);

/* Whether a catalog's key is that of a file in another tool's folder, and not a node's id. */
static inline gboolean index_catalog_is_delegated(gint64 key)
{
    return key < 0;
}
