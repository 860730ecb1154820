/* Making hoard.db agree with the unsent files, which win, after a stop of any kind. */
#pragma once

#include "hoard/index/location.h"

/* Call it before the location is used. */
int recovery_run(Location *location);
