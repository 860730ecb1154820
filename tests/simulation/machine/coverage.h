/* Counts of what all runs have met with, so that the test cannot pass by missing its aim. */
#pragma once

#include <glib.h>

#define EVENTS(EVENT)                                                                              \
    EVENT(SOURCE_ERROR, "calls that the source refused")                                           \
    EVENT(LOST_ANSWER, "changes on the source whose answer was lost")                              \
    EVENT(LATE_CHANGE, "changes on the source that came seconds late")                             \
    EVENT(OVERTAKEN_CALL, "calls on the source that a later one overtook")                         \
    EVENT(LOCKED_FILE, "calls on a locked file")                                                   \
    EVENT(SOURCE_DOWN, "calls on a broken connection")                                             \
    EVENT(SOURCE_SILENT, "calls on a silent source")                                               \
    EVENT(SOURCE_UNMOUNTED, "looks at a bare mount point")                                         \
    EVENT(DISK_FULL, "writes to a full disk")                                                      \
    EVENT(DISK_WRITE_ERROR, "failed changes on the disk")                                          \
    EVENT(DISK_SYNC_ERROR, "failed syncs")                                                         \
    EVENT(KILL_WRITING, "kills during a change in the view")                                       \
    EVENT(KILL_FETCHING, "kills during a download")                                                \
    EVENT(KILL_SENDING, "kills during a change on the source")                                     \
    EVENT(KILL_AFTER_SENDING, "kills in the minute after one")                                     \
    EVENT(KILL_STARTING, "kills during recovery")                                                  \
    EVENT(CUT_WRITING, "power cuts during a change in the view")                                   \
    EVENT(CUT_FETCHING, "power cuts during a download")                                            \
    EVENT(CUT_SENDING, "power cuts during a change on the source")                                 \
    EVENT(CUT_AFTER_SENDING, "power cuts in the minute after one")                                 \
    EVENT(CUT_STARTING, "power cuts during recovery")                                              \
    EVENT(DROPPED_NAME, "changes of names that a cut undid")                                       \
    EVENT(DROPPED_WRITE, "writes that a cut undid")                                                \
    EVENT(TORN_WRITE, "writes that a cut left short or as zeros")                                  \
    EVENT(LOST_UNSENT_FILE, "unsent files lost behind the agent's back")                           \
    EVENT(DAMAGED_COPY, "copies damaged behind the agent's back")                                  \
    EVENT(ACKNOWLEDGED, "acknowledged versions")                                                   \
    EVENT(UPLOAD, "uploads")                                                                       \
    EVENT(LARGE_UPLOAD, "uploads of more than 1 MiB")                                              \
    EVENT(MOVE, "moves on the source")                                                             \
    EVENT(DELETION, "deletions on the source")                                                     \
    EVENT(CONFLICT, "conflicts")                                                                   \
    EVENT(EVICTION, "evictions")                                                                   \
    EVENT(LOCAL_READ, "reads of local content")                                                    \
    EVENT(STREAMED_READ, "reads from the source")                                                  \
    EVENT(REFUSED_READ, "reads that failed")                                                       \
    EVENT(LASTING_NAME_CHANGE, "renames and deletions checked after a crash")

#define EVENT_CONSTANT(name, words) EVENT_##name,
typedef enum {
    EVENTS(EVENT_CONSTANT) EVENT_COUNT
} Event;

/* Before the runs are forked. */
void coverage_create(void);

void coverage_note(Event event);

/* Prints the counts, and returns whether none is 0. */
gboolean coverage_report(void);
