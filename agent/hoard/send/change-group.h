/*
 * The changes to one bundle (see bundle.h). They wait together, are checked against the source
 * together, and stop together if one fails.
 */
#pragma once

#include "hoard/send/pass.h"

/* Gives the pass's changes their convoys and ranks. */
void change_groups_form(Pass *pass);

/* Stalls those that were to stop at the end of the last stage. */
void change_groups_begin_stage(Pass *pass);

/* Sets my version of each bundle apart if the source's has changed too. */
void change_groups_check(Pass *pass);

/* The same for those whose check is no longer fresh, before the step that cannot be taken back. */
void change_groups_check_again(Pass *pass);

/* Takes the logs of databases that are about to be replaced off the source. */
void change_groups_remove_old_logs(Pass *pass);

/* Lets the index follow the repositories that have no changes left. */
void change_groups_release(Location *location);

/* Any thread. */
gboolean change_group_is_checked(const ChangeGroup *convoy);
void change_group_stall(ChangeGroup *convoy, gboolean after_this_stage);
gboolean change_group_is_stalled(ChangeGroup *convoy);
