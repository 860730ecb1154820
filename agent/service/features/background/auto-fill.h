/* Decides when the hoard is topped up unasked. Any thread. */
#pragma once

#include "service/fill/filler.h"

typedef struct AutoFill AutoFill;

/* Main thread, these three. It does nothing until it is allowed to. */
AutoFill *auto_fill_new(Core *core, Filler *filler, Delegates *delegates);
void auto_fill_stop(AutoFill *auto_fill);
void auto_fill_free(AutoFill *auto_fill);

/* Says whether power and network allow it. */
void auto_fill_allow(AutoFill *auto_fill, gboolean is_allowed);

/* Has the setting read again. */
void auto_fill_reconsider(AutoFill *auto_fill);
