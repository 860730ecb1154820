/* One kernel queue of events about marked directories: fanotify or inotify. */
#pragma once

#include <fcntl.h>
#include <glib.h>

#define FOLDER_KEY_MAX (sizeof(int) + MAX_HANDLE_SZ)

/* The kernel's name for a marked directory: a file handle or a watch descriptor. */
typedef struct {
    guint8 length;
    guint8 bytes[FOLDER_KEY_MAX];
} FolderKey;

typedef enum {
    EVENT_OPEN = 1 << 0,
    EVENT_EXEC = 1 << 1,
    EVENT_CLOSE = 1 << 2,
    EVENT_WRITTEN = 1 << 3,
    EVENT_CREATE = 1 << 4,
    EVENT_DELETE = 1 << 5,
    EVENT_RENAME = 1 << 6,
    EVENT_FOLDER = 1 << 7,
    EVENT_LEFT = 1 << 8, /* the marked directory itself was moved, deleted or unmounted */
    EVENT_OVERFLOW = 1 << 9,
} EventMask;

typedef struct {
    FolderKey folder; /* empty for the side of a rename that is not marked */
    const char *name; /* NULL for the directory itself */
} EventPlace;

typedef struct {
    EventMask mask;
    int pid; /* 0 if unknown */
    EventPlace place;
    EventPlace target; /* of a rename */
} Event;

typedef void (*EventFunc)(const Event *event, gpointer user_data);

/* Every function but `open` takes the descriptor that `open` returned. */
typedef struct {
    const char *name;
    gboolean knows_own_events;

    /* Returns a descriptor that does not block, or -1. */
    int (*open)(void);

    /* Passes on one buffer of events, and returns how many the kernel gave. Touches no tree. */
    guint (*read)(int queue, EventFunc func, gpointer user_data);

    /* Drops a mark without touching the tree. NULL where the kernel cannot. */
    void (*unmark_key)(int queue, const FolderKey *key);

    /* These take an open directory, and block while its server is dead. */
    int (*mark)(int queue, int directory, FolderKey *key); /* 0 or an errno */
    gboolean (*is_marked)(int queue, int directory);       /* NULL if keys are never reused */
    void (*unmark)(int queue, int directory);              /* NULL if there is `unmark_key` */
} Backend;

extern const Backend backend_fanotify;
extern const Backend backend_inotify;

/* A limit of the kernel's, such as "max_queued_events", or `fallback`. Any thread. */
guint backend_read_limit(const Backend *backend, const char *name, guint fallback);
