/*
 * The paths that the agent itself is using. inotify does not say who caused an event, so whoever
 * opens, lists or changes something in an observed tree announces it here:
 *
 *     g_autoptr(OwnUse) use = own_use_begin(uses, path, OWN_USE_READ);
 *
 * A stat needs no announcement, nor does a name that starts with OWN_NAME_PREFIX, nor a rename
 * from or to one. Any thread, isolated ones too; nothing here blocks.
 */
#pragma once

#include <glib.h>

#define OWN_NAME_PREFIX ".hoarder-"

typedef struct OwnUses OwnUses;
typedef struct OwnUse OwnUse;

typedef enum {
    OWN_USE_READ,   /* open a file to read it, or a folder */
    OWN_USE_CHANGE, /* also write, create, delete, or rename from this path */
} OwnUseKind;

OwnUses *own_uses_new(void);
OwnUses *own_uses_ref(OwnUses *uses);
void own_uses_unref(OwnUses *uses);

/* Call before the use, and end it after the close. `uses` may be NULL; then so is the result. */
OwnUse *own_use_begin(OwnUses *uses, const char *path, OwnUseKind kind);
void own_use_end(OwnUse *use);

/* The rest is for the reader of the events. */

/*
 * While `thread` is not 0, ended uses linger until they are expired, and each end sends that
 * thread `signal`.
 */
void own_uses_set_reader(OwnUses *uses, int thread, int signal);

/* Whether an announced use explains an event of this kind. */
gboolean own_uses_cover(OwnUses *uses, const char *path, OwnUseKind kind);

/* Count the ended uses, read every queued event, then expire that many. */
guint own_uses_count_ended(OwnUses *uses);
void own_uses_expire(OwnUses *uses, guint count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(OwnUses, own_uses_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OwnUse, own_use_end)
