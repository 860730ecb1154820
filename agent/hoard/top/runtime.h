/* A location's running parts. They last as long as its record. Any thread. */
#pragma once

#include "base/routine.h"
#include "hoard/local/syncer.h"
#include "hoard/ops/freshen.h"
#include "hoard/top/monitor.h"

typedef struct {
    Location *location;
    Remote *remote;
    Syncer *syncer;
    Scanner *scanner;
    Follower *follower;
    Freshener *freshener;
    Sender *sender;
    Monitor *monitor;
    Routine *sweeper; /* goes through the copies once */
    GCancellable *stop;
    int is_started; /* atomic */
} Runtime;

/* Gives a location its parts. They leave the source alone until runtime_start. */
void runtime_attach(Location *location);

Runtime *runtime_of(const Location *location);

void runtime_start(Location *location);

/* Ends all waits for its source, and its work in the background, for good. */
void runtime_stop(Location *location);

gboolean runtime_is_connected(const Location *location);

/* Somebody is looking into a folder of the view. May wait a moment for the source's entries. */
void runtime_note_browsing(Location *location, gint64 folder);

/* Sends, scans and follows now, on the calling thread. */
CHECKED Result runtime_sync(Location *location, const Progress *progress);
