/* The index and the watched folders, as the planner's Catalog. Each serves one thread. */
#pragma once

#include "hoard/hoard.h"
#include "learn/catalog.h"

/* For one plan: it remembers which folders it has seen. */
Catalog *index_catalog_new(Hoard *hoard);

/* Returns the first error that made the catalog's answers incomplete. */
int index_catalog_free(Catalog *catalog);
