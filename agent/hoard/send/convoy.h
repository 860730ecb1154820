/*
 * The changes to one bundle (see bundle.h). They wait together, are checked against the source
 * together, and stop together if one fails.
 */
#pragma once

#include "hoard/send/pass.h"

/* Gives the pass's changes their convoys and ranks. */
void convoys_form(Pass *pass);

/* Stalls those that were to stop at the end of the last stage. */
void convoys_begin_stage(Pass *pass);

/* Sets my version of each bundle apart if the source's has changed too. */
void convoys_check(Pass *pass);

/* The same for those whose check is no longer fresh, before the step that cannot be taken back. */
void convoys_check_again(Pass *pass);

/* Takes the logs of databases that are about to be replaced off the source. */
void convoys_remove_old_logs(Pass *pass);

/* Lets the index follow the repositories that have no changes left. */
void convoys_release(Location *location);

/* Any thread. */
gboolean convoy_is_checked(const Convoy *convoy);
void convoy_stall(Convoy *convoy, gboolean after_this_stage);
gboolean convoy_is_stalled(Convoy *convoy);
