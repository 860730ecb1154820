/* What a file's or folder's name says about it. Any thread. */
#pragma once

#include <glib.h>

/* How surely a folder's entry makes that folder a project's top, weakest first. */
typedef enum {
    MARKER_NONE,
    MARKER_MAKEFILE, /* also found above unrelated projects, to build them all */
    MARKER_MANIFEST,
    MARKER_REPOSITORY,
} Marker;

/* Points into `path`. */
const char *names_last(const char *path);

Marker names_marker(const char *name);

/* Whether a folder of this name is a part of its parent, such as src or figures. */
gboolean names_is_part(const char *name);

/* Editors' swap and backup files, locks, and files on the way to their real name. */
gboolean names_is_temporary(const char *path);
