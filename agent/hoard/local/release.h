/*
 * Giving up a copy or an unsent file. The commit that gives it up must reach the disk before its
 * removal does, or a power cut would leave hoard.db expecting a file that is gone. So it waits in
 * released/ for the next sync, and recovery takes it back from there if the commit was lost.
 */
#pragma once

#include "hoard/index/location.h"

/* Locked. Takes `path`, and releases that file if the transaction commits. */
void release_file(Location *location, char *path);

/* Any thread. Forces all commits so far to the disk, and removes the files that they released. */
CHECKED Result release_sync(Hoard *hoard);
