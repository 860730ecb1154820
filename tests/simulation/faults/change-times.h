/* The change times of files, by the run's clock. No call can set the kernel's own. */
#pragma once

#include "machine/call.h"

void change_times_create(void);
void change_times_touch(Place place);
struct timespec change_times_get(ino_t inode);
