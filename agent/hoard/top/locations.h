/* Bringing locations into the hoard's list, with their running parts, and out of it. Any thread. */
#pragma once

#include "hoard/index/location.h"
#include "source/calls/probe.h"

/* The stored ones, recovered. They stay idle until runtime_start. */
gboolean locations_load(Hoard *hoard, GError **error);
void locations_unload(Hoard *hoard);

/* Stores a new one, whose source `probe` describes, with an empty index. */
Location *location_create(Hoard *hoard, const char *name, const Probe *probe, const char *view_path,
                          GError **error);

/* Fails if forgetting the location would lose changes. */
gboolean location_check_all_sent(Location *location, GError **error);

/* Forgets a location and deletes its copies. Its view must be gone. */
gboolean location_delete(Location *location, GError **error);
