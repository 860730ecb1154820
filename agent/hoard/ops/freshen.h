/* Refreshing the folders that are in use in the view, without making anyone wait long. */
#pragma once

#include "hoard/pull/follower.h"

typedef struct Freshener Freshener;

Freshener *freshener_new(Remote *remote, Follower *follower);
void freshener_stop(Freshener *freshener);
void freshener_free(Freshener *freshener);

/*
 * Starts a refresh of a folder that has had none for a few seconds, and waits a moment for it. One
 * `ls` so shows the source as it is, while a walk of many folders, or a dead server, costs little.
 */
void freshen_folder(Freshener *freshener, gint64 folder);
