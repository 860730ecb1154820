/* One system call on the source or on the local disk. */
#pragma once

#include <glib.h>
#include <sys/stat.h>

#define CALL_PATH_BYTES 1024

typedef enum {
    CALL_OPEN,
    CALL_LOOK, /* at attributes, or a symlink's target */
    CALL_READ,
    CALL_LIST,
    CALL_CLOSE,
    CALL_SYNC,
    CALL_SYNC_ALL,

    /* The rest change something. */
    CALL_SET_ATTRIBUTES,
    CALL_WRITE,
    CALL_RESIZE,
    CALL_CREATE,
    CALL_MAKE_FOLDER,
    CALL_SYMLINK,
    CALL_LINK,
    CALL_RENAME,
    CALL_REMOVE,
} CallKind;

typedef enum {
    AREA_ELSEWHERE,
    AREA_SOURCE,
    AREA_DISK,
} Area;

/* As the *at calls take it. An empty name stands for the descriptor itself. */
typedef struct {
    int fd;
    const char *name;
} Place;

typedef struct {
    const char *function;
    CallKind kind;
    Place place; /* for a link or a rename, the new name */
    Place from;
    int flags;
    const void *data; /* what is written */
    gint64 offset;
    gint64 length;

    Area area;
    char path[CALL_PATH_BYTES]; /* of `place` in its area, by the names it was opened under */
    gint64 start;
    gint64 result;
} Call;

static inline gboolean call_is_change(const Call *call)
{
    return call->kind >= CALL_SET_ATTRIBUTES;
}
