/*
 * SQLite's default VFS, except that a call which finds the disk full spends a reserve and is made
 * again. It fails with SQLITE_FULL once nothing is left. Any thread.
 */
#pragma once

#include "store/reserve.h"

typedef struct Vfs Vfs;

/* `reserve` may be NULL. It outlives the result, which outlives the connections that use it. */
Vfs *vfs_new(Reserve *reserve);
void vfs_free(Vfs *vfs);

/* For sqlite3_open_v2. */
const char *vfs_name(const Vfs *vfs);
