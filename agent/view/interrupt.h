/* Letting a program be killed while its request waits for a download. */
#pragma once

#include <fuse_lowlevel.h>
#include <gio/gio.h>

/* Until interrupt_end, which must precede the reply, the thread's current GCancellable tells. */
GCancellable *interrupt_begin(fuse_req_t request);
void interrupt_end(fuse_req_t request, GCancellable *cancellable);
