/* Promise 4: a read gives a whole version, or an error. */
#pragma once

#include "agent.h"
#include "oracle/versions.h"

/* The version that the view has under a name, found without reading through it. May be NULL. */
Version *reading_peek(const Entry *entry);

/* Each reads all of a file as the kernel would, and returns NULL after an error. */
Version *reading_check_open(AgentFile *file, const char *path);
Version *reading_check(const Entry *entry);
