/* The settings table. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

void stored_settings_set_int(Hoard *hoard, const char *key, gint64 value);

/* Empty if it was never set. */
GBytes *stored_settings_get_bytes(Hoard *hoard, const char *key);
void stored_settings_set_bytes(Hoard *hoard, const char *key, GBytes *value);
