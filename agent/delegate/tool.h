/* Another program that fills a local folder. Any thread; each call lasts as long as its program. */
#pragma once

#include <gio/gio.h>

#include "delegate/tool-file.h"

/* How long a tool may take to say anything when asked for its files. */
#define TOOL_LIST_PATIENCE_SECONDS 120

typedef struct {
    const char *folder;
    const char *command; /* the hook's command line */
    GCancellable *cancellable;
    void (*on_bytes)(guint64 fetched, gpointer user_data); /* so far, during `get` */
    gpointer user_data;
} ToolCall;

/* `files` holds ToolFiles. An error is about the tool as a whole. */
typedef gboolean ToolAction(const ToolCall *call, GPtrArray *files, GError **error);

typedef struct {
    const char *name;
    ToolAction *list; /* adds every file that it can fetch */
    ToolAction *get;  /* this and `drop` bring `is_present` up to date, even if they fail */
    ToolAction *drop;
} Tool;

/* Where git-annex keeps its own files, below the folder. A content's file is named by its key. */
#define GIT_ANNEX_FOLDER ".git/annex"

extern const Tool git_annex_tool;
extern const Tool hook_tool;

const Tool *tool_find(const char *name, GError **error);
