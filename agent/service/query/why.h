/* Why a path is or is not hoarded. Any thread, under no lock. */
#pragma once

#include "learn/common/relations.h"
#include "service/core/core.h"

/* The path by its source, unless it lies in a folder that has no view. */
char *why_known_path(Hoard *hoard, const char *given, GError **error);

/* Why's answer for such a path, floating. */
GVariant *why_describe(Core *core, const Plan *plan, const Relations *relations, const char *path,
                       GError **error);
