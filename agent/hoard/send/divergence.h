/*
 * Whether the source has changed a bundle that has changes here too. If so, my version of all of it
 * is set apart: OUTCOME_CHANGED. If not, OUTCOME_NOTHING_TO_DO. On the pass's own thread.
 */
#pragma once

#include "hoard/send/pass.h"

CHECKED Result divergence_check_repository(Pass *pass, gint64 repository);
CHECKED Result divergence_check_database(Pass *pass, const Slot *database);
