/*
 * The threads that run a source's jobs. A test may link its own four functions in place of these.
 *
 * Any thread. No lock is held, so a fake may finish a job before workers_submit returns.
 */
#pragma once

#include "source/workers/job.h"

typedef struct Workers Workers;

Workers *workers_new(void);

/*
 * Takes a reference. Unless the job is withdrawn, it gets job_perform, and then job_finish with the
 * result, however late.
 */
void workers_submit(Workers *workers, Job *job);

/* Drops a job that has not started. FALSE if it is too late for that. */
gboolean workers_withdraw(Workers *workers, Job *job);

/* Frees `workers`, without waiting for the jobs that still run. */
void workers_close(Workers *workers);
