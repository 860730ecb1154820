/* Takes each system call to the fake of its area, and past the oracle and the planned crash. */
#pragma once

#include "machine/call.h"

/* Returns FALSE, with errno set, for a call that fails before it takes effect. */
gboolean dispatch_begin(Call *call);

/* Takes what the real call returned, and returns what its caller gets. */
gint64 dispatch_end(Call *call, gint64 result);

/* Sets the call's area and path. */
void dispatch_locate(Call *call);
