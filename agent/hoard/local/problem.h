/* Why a change cannot be sent, in words. Any thread. */
#pragma once

#include "base/result.h"

/* A translated sentence; "" for RESULT_OK. */
const char *problem_describe(Result problem);
