/*
 * The locations' indexes as CatalogEntries, for the length of one plan. A planner comes back to the
 * same folders, so each is read once, and in slices, so that the view never waits long for the
 * lock. Each serves one thread.
 */
#pragma once

#include "hoard/index/location.h"
#include "learn/common/catalog.h"

typedef struct Listings Listings;

Listings *listings_new(Hoard *hoard);

/* Returns the failure that made the answers incomplete, if any. */
CHECKED Result listings_free(Listings *listings);

/* These do as a Catalog does. Paths are source paths in `location`. */
gboolean listings_find(Listings *listings, const Location *location, const char *path,
                       CatalogEntry *entry);
void listings_visit(Listings *listings, const Location *location, const char *folder,
                    gboolean recursive, CatalogFunc func, gpointer user_data);
void listings_visit_newest(Listings *listings, guint limit, CatalogFunc func, gpointer user_data);
