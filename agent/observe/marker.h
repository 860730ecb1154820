/*
 * The thread that walks and marks one volume's directories. Nothing else in the observer touches
 * a tree, so a dead server stalls only its own marker. It has one directory open at a time, and
 * none when idle.
 */
#pragma once

#include "observe/coverage.h"

/* Reader thread, with the lock. The marker ends when its volume is retired. */
gboolean marker_start(Coverage *coverage, Volume *volume);
