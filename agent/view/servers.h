/*
 * The threads that answer a FUSE session.
 *
 * Waking a thread costs more than most requests do, so one listener answers request after request.
 * A second stands by, and takes over as soon as a request is slow: opens that wait for a dead
 * server hold up nothing else.
 */
#pragma once

#include <fuse_lowlevel.h>

typedef struct Servers Servers;

Servers *servers_start(struct fuse_session *session);

/* Waits for the requests in hand. */
void servers_stop(Servers *servers);
