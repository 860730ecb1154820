/* Lets the agent fetch unasked while power, network and sleep allow it. Main thread. */
#pragma once

#include "service/fill/filler.h"
#include "service/query/status.h"

typedef struct Background Background;

Background *background_new(Core *core, Filler *filler, Delegates *delegates, Status *status);
void background_stop(Background *background);
void background_free(Background *background);

/* Any thread, these two. The first is true on a battery or a metered connection. */
gboolean background_is_restricted(Background *background);
void background_note_settings_changed(Background *background);
