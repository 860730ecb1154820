/* Finds the files in a folder whose names differ only in the extension. One thread at a time. */
#pragma once

#include "learn/common/relations.h"

typedef struct Stems Stems;

Stems *stems_new(void);
void stems_free(Stems *stems);

void stems_add(Stems *stems, const char *path);

/* Adds a group for each stem that came more than once, and starts afresh. */
void stems_relate(Stems *stems, Relations *relations);
