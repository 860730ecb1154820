/*
 * The changes to one bundle (see local/bundle.h). They wait together, are checked against the
 * source together, and stop together if one fails. On the pass's own thread.
 */
#pragma once

#include "hoard/send/pass.h"

/* Gives the pass's changes their groups and ranks. */
CHECKED Result change_groups_form(Pass *pass);

/* Stalls those that were to stop at the end of the last stage. */
void change_groups_begin_stage(Pass *pass);

/* Sets my version of each bundle apart if the source's has changed too. */
void change_groups_check(Pass *pass);

/* The same for those whose check is no longer fresh, before the step that cannot be taken back. */
void change_groups_check_again(Pass *pass);

/* Takes the logs of databases that are about to be replaced off the source. */
void change_groups_remove_old_logs(Pass *pass);

/* Locked. Lets the index follow the repositories that have no changes left. */
CHECKED Result change_groups_release(Location *location);
