/* All the locations that other tools fill. Any thread. */
#pragma once

#include "service/delegates/delegate.h"

typedef struct Delegates {
    GMutex lock;
    GPtrArray *all;
} Delegates;

/* Loads the stored ones, and observes their folders. */
void delegates_load(Agent *agent);

/* References to them all. */
GPtrArray *delegates_list(Agent *agent);

/* A reference, or NULL. */
Delegate *delegates_find(Agent *agent, const char *name);
Delegate *delegates_locate(Agent *agent, const char *path);

/* These two are called with the agent's setup lock. A new one has an empty index. */
Delegate *delegates_create(Agent *agent, const char *name, const char *folder, const Tool *tool,
                           const char *command, GError **error);
gboolean delegates_delete(Delegate *delegate, GError **error);

/* Whether there is a tool that may be run: none is while Hoarder is offline by choice. */
gboolean delegates_are_usable(Agent *agent);

/* Refreshes every index. A tool that fails keeps that as its problem. Returns 0 or ECANCELED. */
int delegates_refresh(Agent *agent, const Progress *progress);

/* What the fetched files in their folders take. */
guint64 delegates_present_bytes(Agent *agent);

/* Adds that to hoard_bytes, in what status_put_totals has filled in. */
void delegates_add_to_totals(Agent *agent, GVariantDict *totals);
