/* Making what was written to an open file outlast a crash and a power cut. Any thread. */
#pragma once

#include "hoard/local/open-files.h"

typedef enum {
    SAVE_FOR_CLOSE,
    SAVE_FOR_SYNC,
} SaveCause;

CHECKED Result saving_commit(OpenFile *file, SaveCause cause);

/* The same for the draft of the file at `slot`, if it has one. */
CHECKED Result saving_commit_at(Location *location, const Slot *slot);

/* Ends a writer's handle. Another's draft is left alone, unless this one has written too. */
CHECKED Result saving_close(OpenFile *file, gboolean has_written);
