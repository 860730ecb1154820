/* The extension for Nautilus. Main thread, which never waits for the agent or for a file. */
#pragma once

#include <nautilus-extension.h>

typedef enum {
    PLACE_ELSEWHERE,
    PLACE_SOURCE, /* or a folder that another tool fills */
    PLACE_VIEW,
} Place;

Place hoarder_place_of(NautilusFileInfo *file);

/* Whether it has a pin, or is in a folder that has. */
gboolean hoarder_is_pinned(NautilusFileInfo *file);

void hoarder_menu_interface_init(gpointer interface, gpointer data);
void hoarder_emblems_interface_init(gpointer interface, gpointer data);

/* Reads the state of every file that Nautilus has shown again, and mends its emblem. */
void hoarder_emblems_refresh(void);

/* The file's user.hoarder.state as last read, or NULL. */
const char *hoarder_emblems_state_of(NautilusFileInfo *file);
