/*
 * Notices a process that opens a file over and over. Such a loop says nothing new, and would push
 * the rest of the history out. One thread at a time.
 */
#pragma once

#include "learn/common/access.h"

typedef struct Repeats Repeats;

Repeats *repeats_new(void);
void repeats_free(Repeats *repeats);

/* Counts an open, and says whether it is one too many. */
gboolean repeats_note_open(Repeats *repeats, const Access *access);

/* Whether the process's last open of this file was. */
gboolean repeats_is_looping(const Repeats *repeats, const Access *access);
