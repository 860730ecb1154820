/*
 * One piece of work on a source. A job owns all that it uses, because its worker may outlive the
 * caller and the source. Each group of functions says whose it is.
 */
#pragma once

#include "base/result.h"
#include "observe/own-use.h"
#include "source/common/facts.h"
#include "source/common/profile-data.h"
#include "source/workers/traffic.h"

typedef enum {
    JOB_READS,
    JOB_CHANGES,
    JOB_PROBES, /* runs whatever the source's state */
} JobKind;

/* Tells one mounting of a file system from the next. */
typedef struct {
    guint64 mount;
    guint64 device;
} Mounting;

gboolean mounting_equal(Mounting first, Mounting second);

typedef struct Job Job;
typedef Result (*JobFunc)(Job *job);
typedef void (*JobEndedFunc)(Job *job, gpointer user_data);

struct Job {
    JobKind kind;
    const char *name; /* static, such as "upload" */
    JobFunc run;

    /* Arguments and results, as `run` defines them. */
    char *path; /* below the root */
    char *other_path;
    gint64 offset;
    gint64 length;
    Facts facts;
    Digest digest;
    gpointer data;
    GDestroyNotify free_data;

    /* Set by source_run. */
    gboolean is_prompt; /* runs at normal priority */
    char *root;
    Mounting mounting;
    GStrv inner_mounts;
    Profile profile;
    Traffic *traffic;
    OwnUses *own_uses;
    guint64 listed_mount; /* its id in the mount table, once a probe is given up on */

    Result result; /* once job_wait has found it finished */

    /* For job.c only. */
    GSList *uses;
    GMutex lock;
    GCond finished;
    gint64 last_sign_of_life;
    gint64 unreported_bytes;
    gboolean is_finished;
    JobEndedFunc on_ended; /* not NULL once it is abandoned */
    gpointer on_ended_data;
};

/* Any thread. */

Job *job_new(JobKind kind, const char *name, JobFunc run, const char *path);
Job *job_ref(Job *job);
void job_unref(Job *job);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_unref)

/* Whether `result` is about the connection, and not about one file or the local disk. */
gboolean job_lost_connection(const Job *job, Result result);

/* For the caller. */

typedef struct {
    gboolean is_finished;
    gint64 last_sign_of_life;
    gint64 new_bytes; /* of content, moved since the last wait */
} JobStatus;

/* Waits for the job to finish, for at most `time`. */
JobStatus job_wait(Job *job, GTimeSpan time);

/* Has job_finish call `on_ended`. FALSE, and it never will, if the job has finished. */
gboolean job_abandon(Job *job, JobEndedFunc on_ended, gpointer user_data);

/* For the worker, in this order. */

Result job_perform(Job *job);
void job_finish(Job *job, Result result);

/* For `run`. */

/* Reports life, and `bytes` of file content moved. Gives OUTCOME_CANCELLED once nobody waits. */
Result job_beat(Job *job, gint64 bytes);

/* Tells the observer that what happens to `path` during this job is the agent's own doing. */
void job_announce(Job *job, const char *path, OwnUseKind kind);
