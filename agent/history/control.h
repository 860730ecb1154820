/* The control file, read again whenever it has changed. Any thread. */
#pragma once

#include "learn/common/rules.h"

typedef struct Control Control;

/* That of $XDG_CONFIG_HOME/hoarder/control, which need not exist. */
Control *control_new(void);
void control_free(Control *control);

/* A reference. Logs each mistake once. */
Rules *control_get_rules(Control *control);

/* Each reads "FILE:LINE: what is wrong". */
GStrv control_get_problems(Control *control);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Control, control_free)
