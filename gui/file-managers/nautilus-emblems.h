/* The emblem that shows a file's state. Main thread. */
#pragma once

#include <nautilus-extension.h>

void hoarder_emblems_interface_init(gpointer interface, gpointer data);

/* Reads the state of every file that Nautilus has shown again, and mends its emblem. */
void hoarder_emblems_refresh(void);

/* The file's user.hoarder.state as last read, or NULL. */
const char *hoarder_emblems_state_of(NautilusFileInfo *file);
