/* Paths as people know them. `status` is GetStatus's answer. No file is touched. Any thread. */
#pragma once

#include <glib.h>

/* The whole path as safe text, with ~ for the home folder. */
char *place_text(const char *path);

/* Its last part as safe text. */
char *place_name(const char *path);

/* The folder that it is in, starting with its location's name if it has one. */
char *place_folder(GVariant *status, const char *path);

/* Where a source path can be opened, offline too. */
char *place_in_view(GVariant *status, const char *path);

/* Where a location's files are opened: its view, or its source if it has none. */
const char *place_of_location(GVariant *location);

/* The path that someone means by typing `text`, which may start with ~ or be a file URI. */
char *place_from_text(const char *text);
