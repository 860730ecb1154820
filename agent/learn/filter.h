/* Keeps the accesses that say something about a person's work. Any thread. */
#pragma once

#include "learn/access.h"

/*
 * Whether the access is meaningful. A rename from a temporary name is rewritten as a use of its
 * target, and one to such a name as a deletion. Streamed and missed accesses always pass.
 */
gboolean filter_pass(Access *access);
