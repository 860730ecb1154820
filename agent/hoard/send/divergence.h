/*
 * Whether the source has changed a bundle that has changes here too. If so, my version of all of it
 * is set apart, and the result is EAGAIN; if not, STEP_NOTHING. On the pass's own thread.
 */
#pragma once

#include "hoard/send/pass.h"

int divergence_check_repository(Pass *pass, gint64 repository);
int divergence_check_database(Pass *pass, const Slot *database);
