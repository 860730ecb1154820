/* All the locations that other tools fill. Any thread. */
#pragma once

#include "service/delegates/delegate.h"

typedef struct Delegates Delegates;

/* Main thread. Loads the stored ones, and listens to the core. */
Delegates *delegates_new(Core *core);
void delegates_free(Delegates *delegates);

/* References to them all. */
GPtrArray *delegates_list(Delegates *delegates);

/* A reference, or NULL. */
Delegate *delegates_find(Delegates *delegates, const char *name);
Delegate *delegates_locate(Delegates *delegates, const char *path);

/* One thread at a time may call these two. A new one has an empty index. */
Delegate *delegates_create(Delegates *delegates, const char *name, const char *folder,
                           const Tool *tool, const char *command, GError **error);
gboolean delegates_delete(Delegates *delegates, Delegate *delegate, GError **error);

/* Whether there is a tool that may be run: none is while Hoarder is offline by choice. */
gboolean delegates_are_usable(Delegates *delegates);

/* Refreshes every index. Fails only if cancelled: a tool that fails keeps that as its problem. */
gboolean delegates_refresh(Delegates *delegates, const Progress *progress, GError **error);

/* What the fetched files in their folders take. */
guint64 delegates_present_bytes(Delegates *delegates);
