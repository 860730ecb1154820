/* Clearing up after staged uploads that were overtaken or cut off. On the pass's own thread. */
#pragma once

#include "hoard/send/pass.h"

void leftovers_remove(Pass *pass);
