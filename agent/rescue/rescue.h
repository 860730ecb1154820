/* Copying out everything that the sources do not have, with no agent and no database. */
#pragma once

#include <glib.h>

typedef struct {
    char *path; /* where it went, or where it should have */
    int error;
} Rescued;

/*
 * Copies each file to `folder`/LOCATION/PATH, and overwrites nothing. Returns an array of Rescued,
 * or NULL if the hoard cannot be read.
 */
GArray *rescue_all(const char *folder, GError **error);
