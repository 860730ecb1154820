/* Sending the content of a file or symlink. Any thread. */
#pragma once

#include "hoard/send/pass.h"

CHECKED Result upload_node(Pass *pass, gint64 id);

/* Goes as far as the upload queue does: OUTCOME_NOTHING_TO_DO once upload_node would be quick. */
CHECKED Result upload_prepare(Pass *pass, gint64 id);
