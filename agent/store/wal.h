/* A connection's write-ahead log: when it is synced, and when checkpointed. Any thread. */
#pragma once

#include <sqlite3.h>

#include "store/reserve.h"

typedef struct Wal Wal;

/*
 * `connection` has its log open, and is only ever used under `connection_lock`. `reserve` may be
 * NULL. Returns NULL and sets errno if the log cannot be opened.
 */
Wal *wal_new(sqlite3 *connection, GMutex *connection_lock, Reserve *reserve);

/* Before the connection closes. */
void wal_free(Wal *wal);

/* See db_sync. The caller does not hold `connection_lock`, which this takes after a failure. */
int wal_sync(Wal *wal);
