/* The agent's notices in words. Any thread. */
#pragma once

#include <glib.h>

/* All plain text. File names stand in the body alone. */
typedef struct {
    char *title;
    char *body;
    const char *button; /* NULL for none */
    char *option;       /* for hoarder-gui, when the button or the notification is clicked */
} Message;

typedef struct {
    const char *name;
    gboolean is_grouped;        /* else each replaces the last, at once */
    const char *open_count;     /* the status key that is 0 once it is all settled, or NULL */
    GTimeSpan silence_per_file; /* how long the same file is not mentioned again */

    /* `notices` holds one or more details (a{sv}), oldest first. */
    Message (*word)(const GPtrArray *notices);
} NoticeKind;

#define NOTICE_KIND_COUNT 4
extern const NoticeKind NOTICE_KINDS[NOTICE_KIND_COUNT];

void message_clear(Message *message);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Message, message_clear)
