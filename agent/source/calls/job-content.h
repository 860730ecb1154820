/*
 * Reading one version of the file at a job's path; for this folder's files only. Call these from a
 * job's `run`.
 */
#pragma once

#include "source/workers/job.h"

/* Opens a regular file and sets the job's facts. Anything else there counts as absent. */
Result job_open_file(Job *job, gboolean afresh, int *fd);

/*
 * Reads the version that the job's facts describe, and sets its digest. Unless `local` is -1,
 * copies it there, up to the job's length.
 */
Result job_read_whole(Job *job, int file, int local);

/* Sets the job's facts, and perhaps its digest, from whatever is at its path. */
Result job_examine(Job *job, gboolean wants_digest);
