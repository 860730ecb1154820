/*
 * Opening and looking at a source's files; for this folder's files only. Call these from a job's
 * `run`. Those that open set `fd` only on success.
 */
#pragma once

#include <sys/stat.h>

#include "source/workers/job.h"

/* Opens the root, whatever is mounted there. */
Result job_open_root(Job *job, Mounting *found, int *fd);

/* Opens `path`: through no symlink, and only on the mounting that the source is connected to. */
Result job_open(Job *job, const char *path, int flags, int *fd);

/* Opens the folder that holds `path`, and points `name` at the last component. */
Result job_open_parent(Job *job, const char *path, const char **name, int *fd);

/* `name` may be "" for `fd` itself. With `afresh`, passes over the kernel's cache. */
Result job_stat(int fd, const char *name, gboolean afresh, Facts *facts);

/* What the kernel last heard of an open file, without asking the server. */
Result job_stat_cached(int fd, Facts *facts);

/* Leaves `target` as it is if the source does not tell it. */
Result job_read_link(Job *job, int folder, const char *name, char **target);

/* Reads one byte of `path` below `root_fd`. */
Result job_touch_file(Job *job, int root_fd, const char *path);

/* Makes a call that no cache answers. Fails only if the connection is broken. */
Result job_reach_server(Job *job, int root_fd);
