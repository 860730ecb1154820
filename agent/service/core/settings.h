/* The user's switches, which hoard.db keeps. Any thread, under no lock. */
#pragma once

#include "hoard/index/hoard.h"

#define SETTING_AUTO_FILL "auto_fill"
#define SETTING_PREFETCH "prefetch"

/* For work that nobody waits for: logs a failure, and returns FALSE. */
gboolean settings_read(Hoard *hoard, const char *key, gboolean *is_on);

gboolean settings_change(Hoard *hoard, const char *key, GVariant *value, GError **error);

/* All of them, as a floating a{sv}. */
GVariant *settings_describe(Hoard *hoard, GError **error);
