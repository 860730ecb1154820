/* The roster in hoard.db. Any thread. */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/roster.h"

void roster_load(Roster *roster, Hoard *hoard);

/* Writes what has changed, if anything. With an `error` to set, it also forces that to the disk. */
gboolean roster_save(Roster *roster, Hoard *hoard, GError **error);
