/* A location that another tool fills, and the index of its files. Reference-counted; any thread. */
#pragma once

#include "delegate/tool.h"
#include "service/agent.h"

typedef struct {
    Agent *agent;
    gint64 id;
    char *name;
    char *folder;
    const Tool *tool;
    char *command;

    GMutex listing_turn;
    int busy_count; /* atomic: calls to the tool that are under way */

    GMutex lock;
    char *problem;            /* why the tool last failed, or NULL */
    GHashTable *paths_by_key; /* one file for each content */
    guint64 files, bytes, present_bytes;
} Delegate;

Delegate *delegate_new(Agent *agent, gint64 id, const char *name, const char *folder,
                       const Tool *tool, const char *command);
Delegate *delegate_ref(Delegate *delegate);
void delegate_unref(Delegate *delegate);

/* What stands for it in the tables of pins and misses. */
gint64 delegate_location_id(const Delegate *delegate);

/* Reads the keys and the totals from the index. */
void delegate_load(Delegate *delegate);

/* Has the tool list its files. If it fails, the index stays as it was. */
gboolean delegate_refresh(Delegate *delegate, const Progress *progress, GError **error);

/* Runs its tool's `get` or `drop`, and notes the outcome. Returns 0, ECANCELED or a local errno. */
int delegate_transfer(Delegate *delegate, ToolAction *action, ToolCall call, GPtrArray *files);

gboolean delegate_has_problem(Delegate *delegate);

/* As a location in GetStatus. */
GVariant *delegate_describe(Delegate *delegate, gboolean is_offline);

/* As Feature.revise_access, for an access to `below` in its folder. */
void delegate_revise_access(Delegate *delegate, const char *below, Access *access, char **path,
                            gboolean *is_kept);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Delegate, delegate_unref)
