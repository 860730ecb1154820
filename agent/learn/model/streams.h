/*
 * Each process's recent references, from which lifetime semantic distances come (SEER 3.1.1, 4.7).
 * Pid 0 is the stream of all unknown processes. One thread at a time.
 */
#pragma once

#include "learn/model/files.h"

typedef struct Streams Streams;

typedef struct {
    FileId from;
    guint32 distance; /* at most the window */
} Sample;

Streams *streams_new(const LearnParams *params);
void streams_free(Streams *streams);

/*
 * Records a reference and returns the distances to it, which are valid until the next call. Of
 * repeated references, only the closest pair gives a distance.
 */
const Sample *streams_refer(Streams *streams, int pid, FileId file, gint64 time_us, guint *count);

/* The file's lifetime: call after streams_refer. */
void streams_open(Streams *streams, int pid, FileId file);
void streams_close(Streams *streams, int pid, FileId file);

/* A child starts with its parent's references, and hands its own back when it exits. */
void streams_fork(Streams *streams, int pid, int child_pid, gint64 time_us);
void streams_exit(Streams *streams, int pid);

/* Follows files_purge. */
void streams_renumber(Streams *streams, const FileId *new_ids);
