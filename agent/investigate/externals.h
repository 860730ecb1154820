/*
 * The user's own investigators, each described by a file NAME.json. docs/investigators.md has the
 * protocol. One thread at a time.
 */
#pragma once

#include "investigate/inquiry.h"

typedef struct {
    char *name;
    char *path;
    char *description; /* the file's text, by which a change is seen */
    GStrv command;
    GStrv patterns;
    double seconds;
    char *problem;  /* a sentence, or NULL */
    guint failures; /* in a row */
} External;

/* The Externals that `folder` describes, by name. Faulty ones have a problem and no command. */
GPtrArray *externals_load(const char *folder);

/* Keeps it from running. `cause` has no full stop. */
void external_dismiss(External *external, const char *cause);

gboolean external_wants(const External *external, const char *path);

/*
 * Runs it on a copy of the inquiry's file, made in `scratch_folder`. A failure sets its problem,
 * and after three in a row it wants no more files.
 */
gboolean external_investigate(External *external, Inquiry *inquiry, const char *scratch_folder,
                              GCancellable *cancellable);
