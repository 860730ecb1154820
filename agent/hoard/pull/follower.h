/*
 * Following the source in the background. Downloads may take long, so they have a thread of their
 * own, apart from looking at the source and sending. Any thread.
 */
#pragma once

#include "hoard/pull/remote.h"

typedef struct Follower Follower;

Follower *follower_new(Remote *remote);
void follower_stop(Follower *follower);
void follower_free(Follower *follower);

/* Has follow_all run. Under any lock. */
void follower_wake(Follower *follower);

/* Locked. The same, and has a folder that has just turned up listed first. */
void follower_note_folder(Follower *follower, gint64 folder);

/* Locked. Has the folder listed once the mount has forgotten it, in case the copy was cut short. */
void follower_note_download(Follower *follower, gint64 folder);
