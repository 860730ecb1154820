/* Finding out how a step ended whose answer was a failure, or never came. Any thread. */
#pragma once

#include "hoard/local/intent.h"
#include "hoard/send/pass.h"

/* Ends an intent whose step gave `result`, as far as its outcome can be told, and returns that. */
CHECKED Result intent_finish(Remote *remote, const Intent *intent, Result result,
                             const Facts *stored);

/* Ends those that earlier passes left. */
void intents_recover(Pass *pass);
