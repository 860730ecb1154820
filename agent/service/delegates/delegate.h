/* A location that another tool fills, and the index of its files. Reference-counted; any thread. */
#pragma once

#include "delegate/tool.h"
#include "hoard/index/delegated-files.h"
#include "service/core/core.h"

typedef struct {
    Hoard *hoard;
    Observer *observer;
    gint64 id;
    char *name;
    char *folder;
    const Tool *tool;
    char *command;

    GMutex listing_lock; /* held for a whole refresh */
    int busy_count;      /* atomic: calls to the tool that are under way */

    GMutex lock;
    char *problem;            /* why the tool last failed, or NULL */
    GHashTable *paths_by_key; /* one file for each content */
    DelegatedTotals totals;
} Delegate;

Delegate *delegate_new(Core *core, gint64 id, const char *name, const char *folder,
                       const Tool *tool, const char *command);
Delegate *delegate_ref(Delegate *delegate);
void delegate_unref(Delegate *delegate);

/* Reads the keys and the totals from the index. */
gboolean delegate_load(Delegate *delegate, GError **error);

/* Has the tool list its files. If it fails, the index stays as it was. */
gboolean delegate_refresh(Delegate *delegate, const Progress *progress, GError **error);

/*
 * Runs its tool's `get` or `drop`. Fails if it was cancelled or the outcome cannot be stored; a
 * failure of the tool becomes the delegate's problem.
 */
gboolean delegate_transfer(Delegate *delegate, ToolAction *action, ToolCall call, GPtrArray *files,
                           GError **error);

gboolean delegate_has_problem(Delegate *delegate);

/* As a location in GetStatus. */
GVariant *delegate_describe(Delegate *delegate, gboolean is_offline);

/* For an access in its folder. */
void delegate_revise_access(Delegate *delegate, RevisedAccess *revised);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Delegate, delegate_unref)
