/* Changing names and attributes in the view. It is the same online and offline. Any thread. */
#pragma once

#include "hoard/ops/browse.h"

/* What an edit did, by absolute paths, either of which may be NULL. */
typedef struct {
    Attributes attributes;
    char *path;
    char *new_path;
} Edited;

void edited_clear(Edited *edited);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Edited, edited_clear)

/* Makes a folder, or with `target` a symlink. For files, see writing.h. */
CHECKED Result edit_make(Remote *remote, gint64 folder, const char *name, guint32 mode,
                         const char *target, Edited *edited);
CHECKED Result edit_remove(Remote *remote, gint64 folder, const char *name, gboolean is_folder,
                           Edited *edited);
CHECKED Result edit_move(Remote *remote, const Slot *from, const Slot *to, gboolean may_replace,
                         Edited *edited);

/* Sets what is not NULL. */
CHECKED Result edit_set_attributes(Location *location, gint64 id, const guint32 *mode,
                                   const gint64 *mtime_ns);

/* Checks what can be checked before a node is added to a folder, and before taking the lock. */
CHECKED Result edit_prepare_new_name(Remote *remote, gint64 folder, const char *name);
