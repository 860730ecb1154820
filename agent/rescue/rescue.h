/*
 * Getting out what the sources do not have, with no agent and no database. Any thread.
 *
 * A file is stranded if nothing will send it: it was set aside, or it is unsent in a location that
 * no agent serves. `served` names the locations that one does, or is NULL if nobody can say.
 * Drafts that were set aside are counted apart, as unfinished: no program ever saved them.
 */
#pragma once

#include <glib.h>

typedef struct {
    char *path; /* where it went, or where it should have */
    int error;
} Rescued;

typedef struct {
    guint stranded;
    guint unfinished;
} RescueCounts;

/* `served`, from the agent's status, which may be NULL. */
GStrv rescue_served_locations(GVariant *status);

/* Files that are hidden by a folder which cannot be read count as one that is stranded. */
RescueCounts rescue_count(const char *const *served);

/*
 * Copies each file, stranded or not, to `folder`/LOCATION/PATH unless it is there already, and
 * overwrites nothing. Returns an array of Rescued, or NULL if the hoard cannot be read.
 */
GArray *rescue_all(const char *folder, GError **error);

/*
 * The same for stranded and unfinished files, each of which leaves the hoard once its copy is on
 * the disk. If `served` is NULL the unsent ones stay too, since an agent may yet send them.
 */
GArray *rescue_move_stranded(const char *folder, const char *const *served, GError **error);
