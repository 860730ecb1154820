/* What the kernel may remember of a location's view, and telling it when that is outdated. */
#pragma once

#include "hoard/index/hoard.h"

/*
 * How long the kernel may keep a name or attributes. Names are never invalidated: the kernel would
 * take the folder's lock for that, and an agent killed while waiting for it could never be reaped.
 */
#define VIEW_CACHE_SECONDS 2.0

typedef struct ViewCache ViewCache;

/* Called under the hoard's lock, when a node has changed and not by a request to the view. */
typedef void (*ViewCacheFunc)(gint64 id, gpointer user_data);

ViewCache *view_cache_new(Hoard *hoard);
void view_cache_free(ViewCache *cache);

/* `func` may be NULL. */
void view_cache_listen(ViewCache *cache, ViewCacheFunc func, gpointer user_data);

/* Waits until the kernel has forgotten the names that changed behind its back. */
void view_cache_await_names(ViewCache *cache);

/* The rest is Locked. */

void view_cache_invalidate_node(ViewCache *cache, gint64 id);

/* The folder's time in the view moves on by a nanosecond, which makes the kernel list it afresh. */
void view_cache_invalidate_entries(ViewCache *cache, gint64 folder);
gint64 view_cache_time_shift(ViewCache *cache, gint64 folder);

/* The kernel is being told that a name is absent. */
void view_cache_note_denial(ViewCache *cache);

/* A file that it may know has left the index, a name has come, or one now means another node. */
void view_cache_note_removal(ViewCache *cache);
void view_cache_note_arrival(ViewCache *cache, gboolean is_folder);
void view_cache_note_displacement(ViewCache *cache);
