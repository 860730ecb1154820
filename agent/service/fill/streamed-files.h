/* Hoards the files that a view has read from a source, where the budget has room. Main thread. */
#pragma once

#include "service/core/core.h"

/* Listens to the core. Flush the queue to have the files fetched now. */
PathQueue *streamed_files_queue_new(Core *core);
