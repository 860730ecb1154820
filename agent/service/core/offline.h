/* Switches the sources off while the user chooses so, or the machine sleeps. Any thread. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct Offline Offline;

/* Reads the stored choice, and switches nothing yet. */
Offline *offline_new(Hoard *hoard, GError **error);
void offline_free(Offline *offline);

/* Safe under any lock. */
gboolean offline_is_chosen(Offline *offline);

/* Holds for this run even if it cannot be stored. Waits for the first check of each source. */
gboolean offline_choose(Offline *offline, gboolean is_offline, GError **error);

/* A program that waits for a view cannot be frozen, so this ends every wait for a source. */
void offline_set_asleep(Offline *offline, gboolean is_asleep);
