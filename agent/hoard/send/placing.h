/* Getting folders made and names moved, each after whatever is in its way. */
#pragma once

#include "hoard/send/pass.h"

/* On the pass's own thread. Notes its own result. */
Result place_node(Pass *pass, gint64 id);
