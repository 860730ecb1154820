/*
 * Turns logged system calls into accesses, following each process's folder, program and
 * descriptors. strace and SEER logs spell calls alike.
 */
#pragma once

#include "lab/traces/sink.h"

#define CALL_MAX_ARGUMENTS 6

typedef struct {
    gint64 time_us;
    const char *name;
    char *arguments[CALL_MAX_ARGUMENTS]; /* as written; the missing ones are empty */
    gint64 result;                       /* -1 for a failure, or if there is none */
    char *result_note;                   /* what follows the number, such as <PATH> */
    gint64 size;                         /* of the file that was opened, if the log says */
} Call;

/* Splits "name(arguments) = result" in place. */
gboolean call_parse(char *text, Call *call, GError **error);

/* Whether `text` starts like a call. */
gboolean call_is_at(const char *text);

gboolean call_is_fork(const char *text);

/* Zeroed to start with. */
typedef struct {
    GHashTable *tasks;   /* pid → Process; threads share theirs */
    gboolean has_closes; /* until a log shows one, an open has no lifetime */
} Tracee;

void tracee_clear(Tracee *tracee);
gboolean tracee_knows(const Tracee *tracee, int pid);

/* `text` is the fork or clone call, or as much of it as is known. */
gboolean tracee_fork(Tracee *tracee, int pid, int child_pid, const char *text, gint64 time_us,
                     Sink *sink, GError **error);

/* The process that went by 0 turns out to have this pid. */
void tracee_name_first(Tracee *tracee, int pid);

/* `program` may be NULL. */
gboolean tracee_call(Tracee *tracee, int pid, const char *program, Call *call, Sink *sink,
                     GError **error);
gboolean tracee_exit(Tracee *tracee, int pid, gint64 time_us, Sink *sink, GError **error);

/* The C string that `text` starts with, up to `end`, without its escapes. NULL if it is unended. */
char *call_unquote(const char *text, char end);
