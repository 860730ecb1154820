/* A plan's files, written as other tools read them. No I/O; any thread. */
#pragma once

#include <glib.h>

#define FILE_LIST_FORMATS "rsync|rsync0|rclone|unison|syncthing|coda"

typedef struct FileListFormat FileListFormat;

/* NULL if `name` is none of FILE_LIST_FORMATS. Letter case does not matter. */
const FileListFormat *file_list_find_format(const char *name);

/* Hears of a path that the format cannot carry, and why, as a translated phrase. */
typedef void (*FileListRefusal)(const char *path, const char *why, gpointer user_data);

/* `paths` are below `root`, best first. Each is written exactly, or left out and reported. */
GString *file_list_write(const FileListFormat *format, const char *root, const char *const *paths,
                         FileListRefusal on_refusal, gpointer user_data);
