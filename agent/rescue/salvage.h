/*
 * The format of a location's "unsent" folder, and getting files out of it without hoard.db.
 *
 *   ID        a file or symlink as the view shows it, which the source does not have yet
 *   ID.draft  new content that has not been closed or synced
 *   ID.path   a symlink whose target is the file's path in the location
 *
 * Any thread. Functions that return int give 0 or an errno.
 */
#pragma once

#include <glib.h>

#define UNSENT_FOLDER "unsent"
#define DRAFT_SUFFIX ".draft"
#define LABEL_SUFFIX ".path"

/* The path in the location of the entry `name`, or failing that the name itself. */
char *salvage_label(const char *unsent_folder, const char *name);

/* Whether a file that was set aside under this name is a draft: its name has "(unfinished)". */
gboolean salvage_is_draft_name(const char *name);

/*
 * Copies or moves a file or symlink to `path` below `folder`, under a numbered name if that is
 * taken by anything but an earlier copy. It is on the disk, with its folders, when this returns.
 * `written`, if not NULL, receives where it went.
 *
 * Moving is for setting aside. It gives a draft, and nothing else, the name of a draft.
 */
int salvage_file(const char *file, const char *folder, const char *path, gboolean moves,
                 char **written);

/* Where the agent keeps what it finds and cannot show in a view. */
char *salvage_rescued_folder(void);
