/* The overview's rows for whatever in the status deserves a look. Main thread. */
#pragma once

#include "app/widgets/section.h"

void notices_show(HoarderSection *section, GVariant *status);
