/* Making sense of paths that people give. Any thread; none waits long for a dead mount. */
#pragma once

#include "hoard/index/location.h"
#include "source/calls/probe.h"

/* Absolute, and without ".", ".." and doubled slashes. */
char *user_path_clean(const char *path, GError **error);

/* The same with symlinks resolved, as far as the path exists. */
char *user_path_resolve(const char *path, GError **error);

/* A reference to the location that holds a view path or a source path, and the source path. */
Location *user_path_locate(Hoard *hoard, const char *path, char **source_path, GError **error);

/* A reference to the location with a view that has this name, or NULL. */
Location *user_path_find_location(Hoard *hoard, const char *name);

/* Describes a folder that must exist. */
Probe *user_path_probe_folder(const char *path, GError **error);
