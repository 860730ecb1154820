/*
 * One go through a location's changes. The order keeps the source whole at every point: folders
 * and moves, then content, then deletions, then attributes. One at a time for each location.
 */
#pragma once

#include "hoard/send/pass.h"

PassOutcome stages_run(SendState *state, PassOptions options, const Progress *progress);
