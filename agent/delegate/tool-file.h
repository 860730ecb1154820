/* A file that a tool can fetch or drop. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct {
    char *path; /* below the folder */
    char *key;  /* the same for files that come and go together; may be NULL */
    guint64 size;
    gboolean is_present;
    char *problem; /* why it was not fetched or dropped, or NULL */
} ToolFile;

GPtrArray *tool_files_new(void);
ToolFile *tool_files_add(GPtrArray *files, const char *path, const char *key, guint64 size);
