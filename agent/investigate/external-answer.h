/* An external investigator's answer. Any thread. */
#pragma once

#include "investigate/inquiry.h"

/* Records its relations: all of them, or none if it is faulty. */
gboolean external_answer_read(Inquiry *inquiry, const char *answer, GError **error);
