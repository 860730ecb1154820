/* Once all faults have stopped, syncing makes the view and the source the same, with no litter. */
#pragma once

void convergence_check(void);

/* After that, in a life that has met no fault: the disk holds no content that the view lacks. */
void convergence_check_disk(void);
