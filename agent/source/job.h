/*
 * One piece of work on a source; for this folder's files only. A job owns all that it uses, because
 * its worker may outlive the caller.
 */
#pragma once

#include <sys/stat.h>

#include "source/facts.h"
#include "source/source.h"

typedef enum {
    JOB_READS,
    JOB_CHANGES,
    JOB_PROBES, /* runs whatever the source's state */
} JobKind;

struct Job {
    JobKind kind;
    int (*run)(Job *job);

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
    Source *source;
    const char *root;
    Mounting mounting;
    GStrv inner_mounts;
    Habits habits;
    GSList *uses;
    guint64 listed_mount; /* its id in the mount table, once a probe is given up on */

    /* Under the source's lock. */
    GCond finished;
    gint64 last_sign_of_life;
    gint64 unreported_bytes;
    gboolean is_finished;
    gboolean is_abandoned;
    int result;
};

Job *job_new(JobKind kind, int (*run)(Job *job), const char *path);
void job_unref(Job *job);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_unref)

/* The rest is for `run`. Those that open return a descriptor or a negated errno. */

/* Reports life, and `bytes` of file content moved. Returns ECANCELED once nobody waits, else 0. */
int job_beat(Job *job, gint64 bytes);

/* Tells the observer that what happens to `path` during this job is the agent's own doing. */
void job_announce(Job *job, const char *path, OwnUseKind kind);

/* Opens the root, whatever is mounted there. */
int job_open_root(Job *job, Mounting *found);

/* Opens `path`: through no symlink, and only on the mounting that the source is connected to. */
int job_open(Job *job, const char *path, int flags);

/* Opens the folder that holds `path`, and points `name` at the last component. */
int job_open_parent(Job *job, const char *path, const char **name);

/* `name` may be "" for `fd` itself. With `afresh`, passes over the kernel's cache. */
int job_stat(int fd, const char *name, gboolean afresh, Facts *facts);

/* Sets the job's facts, and perhaps its digest, from its path. Returns 0 or an errno. */
int job_examine(Job *job, gboolean wants_digest);

/* Reads one byte of `path` below `root_fd`. Returns 0 or an errno. */
int job_touch_file(Job *job, int root_fd, const char *path);

/* Whether `error` is about the connection, and not about one file. */
gboolean job_error_is_broad(int error);
