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
int edit_make(Location *location, gint64 folder, const char *name, guint32 mode, const char *target,
              Edited *edited);
int edit_remove(Location *location, gint64 folder, const char *name, gboolean is_folder,
                Edited *edited);
int edit_move(Location *location, const Slot *from, const Slot *to, gboolean may_replace,
              Edited *edited);

/* Sets what is not NULL. */
int edit_set_attributes(Location *location, gint64 id, const guint32 *mode, const gint64 *mtime_ns);

/* Checks what can be checked before a name is added to a folder, and before taking the lock. */
int edit_prepare_name(Location *location, gint64 folder, const char *name);

/* Locked. The steps of the above, which check nothing but that the name is free. */
int edit_add_node(Location *location, const Slot *slot, guint32 mode, gint64 size, Node *node);
void edit_remove_node(Location *location, Node *node);
void edit_move_node(Location *location, Node *node, const Slot *to);
