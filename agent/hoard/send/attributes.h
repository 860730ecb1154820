/* Sending a mode or a time that was set on its own. Any thread. */
#pragma once

#include "hoard/send/pass.h"

CHECKED Result send_attributes(Pass *pass, gint64 id);
