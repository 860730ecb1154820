/* Handing a plan to the tools. Any thread; one at a time, except for dry runs. */
#pragma once

#include "hoard/top/fill.h"
#include "service/delegates/delegates.h"

/* Does for their folders what fill_hoard does for the hoard, after it, and adds to its `result`. */
gboolean tool_fill(Delegates *delegates, Hoard *hoard, Plan *plan, FillOptions options,
                   const Progress *progress, FillResult *result, GError **error);
