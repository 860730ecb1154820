/* Making way for the user's own programs. */
#pragma once

/*
 * Lowers the calling thread's claim on the processor and the disk, for good, and that of the
 * threads it starts. Not for one that takes the hoard's lock: the view would wait for it.
 */
void priority_lower_thread(void);
