/* One observed event, from fanotify, the view or a trace. */
#pragma once

#include <glib.h>

/* history.db stores these numbers: add new ones at the end. */
typedef enum {
    ACCESS_OPEN,
    ACCESS_CLOSE,
    ACCESS_USE, /* an open and its close at once */
    ACCESS_CREATE,
    ACCESS_STAT,
    ACCESS_EXEC,
    ACCESS_READDIR,
    ACCESS_FORK,
    ACCESS_EXIT,
    ACCESS_RENAME,
    ACCESS_DELETE,
    ACCESS_EXISTS, /* the file is there, and nobody has used it */
} AccessOp;

typedef enum {
    ACCESS_FLAG_FOLDER = 1 << 0,   /* a folder was made, renamed or deleted */
    ACCESS_FLAG_WRITTEN = 1 << 1,  /* a close or use that may have changed the file */
    ACCESS_FLAG_VIEW = 1 << 2,     /* seen by the view; `pid` may be a thread's id */
    ACCESS_FLAG_STREAMED = 1 << 3, /* not hoarded, so the view read it from the source */
    ACCESS_FLAG_MISSED = 1 << 4,   /* not hoarded, and the source was out of reach */
    ACCESS_FLAG_IMPORTED = 1 << 5, /* from a trace, so perhaps older than what is known */
} AccessFlags;

#define ACCESS_SIZE_UNKNOWN (-1)

/* The strings are borrowed: copy what you keep. */
typedef struct {
    gint64 time_us; /* Unix time */
    AccessOp op;
    AccessFlags flags;
    int pid;             /* 0 if unknown */
    int child_pid;       /* of a fork */
    gint64 size;         /* a file's bytes or a listed folder's entries, or ACCESS_SIZE_UNKNOWN */
    const char *program; /* NULL if unknown */
    const char *path;    /* absolute, by the source; NULL for a fork or an exit */
    const char *target;  /* a rename's new path */
} Access;

typedef void (*AccessFunc)(const Access *access, gpointer user_data);
