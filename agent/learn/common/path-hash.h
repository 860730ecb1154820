/* A GHashFunc for paths. They are long, and g_str_hash takes one byte at a time. Any thread. */
#pragma once

#include <glib.h>
#include <string.h>

static inline guint path_hash(gconstpointer path)
{
    const guint64 mixer = 0x9e3779b97f4a7c15; /* 2^64 over the golden ratio */
    const char *rest = path;
    gsize length = strlen(rest);
    guint64 hash = length, word = 0;
    for (; length >= sizeof word; rest += sizeof word, length -= sizeof word) {
        memcpy(&word, rest, sizeof word);
        hash = (hash ^ word) * mixer;
        hash ^= hash >> 32;
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (guchar)*rest++;
    return (guint)(((hash ^ word) * mixer) >> 32);
}
