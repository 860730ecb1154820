/* When a source's workers hold back for each other. Any thread. */
#pragma once

#include <glib.h>

typedef struct Traffic Traffic;

/* Whose bytes go first. Behind a large upload in a connection's buffers, every call is slow. */
typedef enum {
    PRECEDENCE_FIRST,
    PRECEDENCE_SECOND,
    PRECEDENCE_LAST,
    PRECEDENCE_COUNT,
} Precedence;

Traffic *traffic_new(void);
Traffic *traffic_ref(Traffic *traffic);
void traffic_unref(Traffic *traffic);

/* The monotonic time at which content last moved. A call may be slow behind a live transfer. */
void traffic_note_transfer(Traffic *traffic);
gint64 traffic_get_last_transfer(Traffic *traffic);

/* Between these two calls, uploads of a later precedence all but stop. */
void traffic_claim(Traffic *traffic, Precedence precedence);
void traffic_release(Traffic *traffic, Precedence precedence);

/* Pauses for some seconds, or until there is no claim of an earlier precedence. */
void traffic_give_way(Traffic *traffic, Precedence precedence);

/* For `time`, traffic_await_open holds up whoever wants `folder` or something below it. */
void traffic_close_folder(Traffic *traffic, const char *folder, GTimeSpan time);

/* The same for whoever spells `path` in another way. */
void traffic_close_other_spellings(Traffic *traffic, const char *path, GTimeSpan time);

void traffic_await_open(Traffic *traffic, const char *path);
