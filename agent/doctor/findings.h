/* What `hoarder doctor` finds, and how to mend it. No check touches a source. One thread. */
#pragma once

#include <glib.h>

typedef enum {
    VERDICT_OK,
    VERDICT_ADVICE, /* Hoarder works, but could do better */
    VERDICT_PROBLEM,
} Verdict;

typedef struct {
    const char *check; /* a fixed name, for scripts */
    Verdict verdict;
    char *text;
    char *remedy; /* NULL if all is well */
} Finding;

/* An array of Findings. */
GArray *findings_new(void);

void findings_add(GArray *findings, const char *check, Verdict verdict, const char *remedy,
                  const char *format, ...) G_GNUC_PRINTF(5, 6);

/* These need no agent. */
void check_fuse(GArray *findings);
void check_fanotify(GArray *findings);
void check_databases(GArray *findings);
void check_tray(GArray *findings);

/* `status` is as GetStatus gives it; the first three also take NULL. */
void check_helper(GArray *findings, GVariant *status);
void check_disk(GArray *findings, GVariant *status);
/* `answer` is that of CheckCopies, or NULL with `failure`. */
void check_copies(GArray *findings, GVariant *answer, const GError *failure);
void check_changes(GArray *findings, GVariant *status);
void check_marks(GArray *findings, GVariant *status);
void check_sources(GArray *findings, GVariant *status);
void check_investigators(GArray *findings, GVariant *status);
void check_control_file(GArray *findings, GVariant *status);
