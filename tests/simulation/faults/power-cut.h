/*
 * What a power cut leaves of the local disk. A file's content is safe as of its last sync, and a
 * folder's names as of the folder's. Of the other changes to names, the earliest few last, each
 * whole. Each file keeps none, some or all of its other writes, perhaps short or as zeros. As on
 * Linux, writes that a sync has failed on may stay unsynced, though a later sync succeeds.
 */
#pragma once

/* While no agent runs. Rebuilds the disk's folder. */
void power_cut(void);
