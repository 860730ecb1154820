/* Source paths, in locations of both kinds: with a view, or filled by a tool. Any thread. */
#pragma once

#include "service/delegates/delegates.h"

/* For a path that a person gave, in a view, a source or a tool's folder. */
char *source_path_of(Hoard *hoard, Delegates *delegates, const char *path, GError **error);

/* The source or folder of the location that has this name. */
char *source_path_of_location(Hoard *hoard, Delegates *delegates, const char *name, GError **error);
