/* Decides when the hoard is topped up unasked. Any thread. */
#pragma once

#include "service/agent.h"

typedef struct AutoFill AutoFill;

/* It does nothing until it is allowed to. */
AutoFill *auto_fill_new(Agent *agent);
void auto_fill_stop(AutoFill *auto_fill);
void auto_fill_free(AutoFill *auto_fill);

/* Says whether power and network allow it. */
void auto_fill_allow(AutoFill *auto_fill, gboolean is_allowed);

/* Has the setting read again. */
void auto_fill_reconsider(AutoFill *auto_fill);

/* Something happened that may change the plan. Safe under any lock. */
void auto_fill_note_news(AutoFill *auto_fill);
