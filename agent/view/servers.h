/*
 * The threads that answer a FUSE session. There is always one more than there are requests in
 * hand, so that opens which wait for a dead server hold up nothing else. libfuse's own loop does
 * that too, but cannot be stopped while a program still has a file open.
 */
#pragma once

#include <fuse_lowlevel.h>

typedef struct Servers Servers;

Servers *servers_start(struct fuse_session *session);

/* Waits for the requests in hand. */
void servers_stop(Servers *servers);
