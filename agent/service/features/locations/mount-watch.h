/* Has each source checked when the mount table changes. Main thread. */
#pragma once

#include "hoard/index/hoard.h"

/* Attached to the main context, or NULL if the table cannot be read. */
GSource *mount_watch_new(Hoard *hoard);
