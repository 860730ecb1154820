/*
 * Bringing hoarded copies up to date with what the index has seen. Downloads may take long, so they
 * have a thread of their own, apart from looking at the source and sending. Any thread.
 */
#pragma once

#include "hoard/index/location.h"

Follower *follower_new(Location *location);
void follower_stop(Follower *follower);
void follower_free(Follower *follower);

/* Has follow_all run in the background. Under any lock. */
void follower_wake(Follower *follower);

/* Locked. The same, and has a folder that has just turned up listed first. */
void follower_note_folder(Follower *follower, gint64 folder);

/* Locked. Has the folder listed once the mount has forgotten it, in case the copy was cut short. */
void follower_note_download(Follower *follower, gint64 folder);

/* Fails with ENETDOWN. */
int follow_all(Location *location);

/* Follows what is quickly done in one folder, and leaves the rest to the background. */
void follow_briefly(Location *location, gint64 folder);
