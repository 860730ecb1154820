/* Promise 1: what was acknowledged lasts. */
#pragma once

#include "agent.h"

void survival_create(void);

/* Every promised version that nobody has replaced or deleted is in the view or on the source. */
void survival_check_versions(void);

/* The user is about to rename or delete `entry`, and then has done so. */
void survival_forget_name(const Entry *entry);
void survival_note_name_gone(const Entry *entry, gboolean is_save);

/* The file that has taken this name may be lost, and then what it replaced may come back. */
void survival_allow_return(gint64 folder, const char *name);

/* A power cut may undo renames and deletions, but for saves, until 5 seconds after `calm_since`. */
void survival_note_power_cut(gint64 calm_since);

/* After a restart, none of the others is undone. */
void survival_check_names(void);
