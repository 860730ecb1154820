/*
 * Every content that a file has had on either side, and what was promised for it. No two writes
 * give the same bytes, so content tells the version.
 */
#pragma once

#include <glib.h>

typedef struct Version Version;

struct Version {
    int number;
    const guint8 *bytes;
    gsize size;
    Version *parent;    /* what the user wrote it over */
    Version *displaced; /* what the user renamed it over, while it keeps that name */

    gboolean is_promised;   /* the agent has acknowledged it, or the other side wrote it */
    gboolean is_in_place;   /* until it is promised, it may show in part */
    gboolean is_unsyncable; /* a sync has failed on some of its bytes, and the writer was told */
    gboolean is_damaged;    /* a copy that the test has spoilt */

    gboolean is_overwritten; /* by the user */
    int deleted_in;          /* the request by which the user deleted it, or 0 */
    gboolean is_forfeited;   /* removed by the other side or by the test, through no fault */

    gint64 lost_from; /* the node whose unsent file it was when the test removed that */

    gboolean is_seen;  /* by the agent, on the source */
    gboolean is_shown; /* by the view, when the test looked */
    gint64 arrival;    /* when the other side last gave it a name */
};

void versions_create(void);

/* Bytes that no file has had. */
GBytes *versions_invent(gsize size);

/* A new version, unless one has this content already. */
Version *versions_add(GBytes *content, Version *parent);

/* The version with this content, or NULL. Adds one for a write in place that shows in part. */
Version *versions_identify(GBytes *content);

int versions_count(void);
Version *versions_get(int number);

Version *versions_find_lost(gint64 node);

/* On the source, a version is also known by its time and size. */
void versions_note_stamp(Version *version, gint64 mtime_ns);
Version *versions_find_stamp(gint64 mtime_ns, gint64 size);

/* The user deletes it, and so all that it has replaced. `version` may be NULL. */
void versions_delete(Version *version);

/* Ends a request. If it was refused, its deletions do not count. */
void versions_end_request(gboolean was_refused);

/* Says what is wrong with content that is no version. */
char *versions_describe_unknown(GBytes *content);
