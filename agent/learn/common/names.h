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

/* A GHashFunc that is several times as fast as g_str_hash on paths. Not for storing. */
guint names_hash(gconstpointer path);

/* Whether `path` is `folder` or lies in it. */
gboolean names_is_within(const char *path, const char *folder);

Marker names_marker(const char *name);

/* Whether a folder of this name is a part of its parent, such as src or figures. */
gboolean names_is_part(const char *name);

/* Whether a folder of this name, such as Downloads, holds things that are unrelated. */
gboolean names_is_catch_all(const char *name);

/* Whether a repository needs this file to work. `below` starts with the slash after its top. */
gboolean names_is_repository_data(const char *below);

/* Whether it is content that Git LFS or git-annex keeps, which a repository can do without. */
gboolean names_is_large_object(const char *path);

/* How well a file's name would stand for its project: 0, or more for what people write. */
int names_prominence(const char *name);

/* Editors' swap and backup files, locks, and files on the way to their real name. */
gboolean names_is_temporary(const char *path);
