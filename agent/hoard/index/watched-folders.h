/* The local folders whose use is observed. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

GStrv watched_folders_list(Hoard *hoard);

/* These two return whether the list has changed. */
gboolean watched_folders_add(Hoard *hoard, const char *folder);
gboolean watched_folders_remove(Hoard *hoard, const char *folder);
