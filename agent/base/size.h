/* Sizes as people write them. Any thread. */
#pragma once

#include <glib.h>

/*
 * Reads "20G", "1.5 GiB", "500MB", "1,5 GB", plain bytes, or "10%" of `whole`. As in coreutils,
 * K and KiB are 1024 and KB is 1000. Fails with HOARDER_ERROR_INVALID.
 */
gboolean size_parse(const char *text, guint64 whole, guint64 *bytes, GError **error);
