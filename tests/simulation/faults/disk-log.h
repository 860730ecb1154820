/* Every change and sync on the local disk since the last power cut, in order. */
#pragma once

#include "machine/call.h"

typedef enum {
    RECORD_NAME, /* takes a name away, gives one, or both at once */
    RECORD_WRITE,
    RECORD_RESIZE,
    RECORD_SYNC,
    RECORD_FAILED_SYNC,
} RecordKind;

typedef struct {
    ino_t folder; /* 0 for none */
    const char *name;
} Name;

typedef struct {
    RecordKind kind;
    gint64 time; /* a sync's is when it began; it covers what is older */
    ino_t inode; /* 0 in a sync of everything */
    mode_t mode;
    Name removed;
    Name added;
    const char *data; /* what is written, or a symlink's target */
    gint64 offset;
    gint64 length; /* or the new size */
} Record;

void disk_log_create(void);
void disk_log_empty(void);

/* After a call that has succeeded. */
void disk_log_note(const Call *call);

void disk_log_note_failed_sync(const Call *call);

const Record *disk_log_records(int *count);
