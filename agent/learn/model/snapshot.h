/* A model as bytes, for this machine to read back. Running processes are left out. */
#pragma once

#include "learn/model/model.h"

GBytes *snapshot_save(const Model *model);

/* NULL if the bytes are damaged or of another layout: the caller then learns from the accesses. */
Model *snapshot_load(const void *data, gsize length, const LearnParams *params);
