/* The accesses that the filter holds back, oldest first, and their files. One thread at a time. */
#pragma once

#include "learn/filter/walk.h"

#define BACKLOG_MAX 32768

/* One file under one name, for as long as an access to it is held. */
typedef struct {
    guint held;
    gboolean is_named;     /* it still has that name */
    gboolean is_young;     /* it was created within the backlog */
    gboolean is_transient; /* and is gone again */
    guint64 departure; /* the place of the rename or deletion that took it from this name, or 0 */
    Walk *opener;      /* the walk that explains its last open, or NULL */
    char path[];
} HeldFile;

typedef struct {
    Access access;
    HeldFile *file; /* NULL for a fork or an exit */
    Walk *walk;     /* a reference, or NULL */
    gboolean is_dropped;
} Held;

typedef struct Backlog Backlog;

Backlog *backlog_new(void);
void backlog_free(Backlog *backlog);
guint backlog_length(const Backlog *backlog);

/* NULL if no held access has the file that was last at `path`. */
HeldFile *backlog_find_file(const Backlog *backlog, const char *path);

/* Another file at `path`, for a backlog_push that must follow. */
HeldFile *backlog_add_file(Backlog *backlog, const char *path);

/* Copies the access, with the path of `file`, and takes `walk`. Places count from 1. */
guint64 backlog_push(Backlog *backlog, const Access *access, HeldFile *file, Walk *walk);

/* Both give NULL if there is none, and otherwise stay valid until the next push or pop. */
Held *backlog_at(const Backlog *backlog, guint64 place);
Held *backlog_oldest(const Backlog *backlog);

void backlog_pop(Backlog *backlog);
