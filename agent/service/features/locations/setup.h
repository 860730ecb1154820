/* Adds, removes and resumes the locations and the watched folders, one at a time. Any thread. */
#pragma once

#include "service/core/views.h"
#include "service/delegates/delegates.h"

typedef struct Setup Setup;

/* Main thread, these four. */
Setup *setup_new(Core *core, Views *views, Delegates *delegates);
void setup_free(Setup *setup);

/* Mounts the stored locations' views, starts their work, and observes every folder. */
void setup_resume(Setup *setup);

/* Stops following the mount table. */
void setup_stop(Setup *setup);

/* Also takes a location that is there already with these paths. `view` may be empty. */
Location *setup_add_location(Setup *setup, const char *name, const char *source, const char *view,
                             const Progress *progress, GError **error);

Delegate *setup_add_delegate(Setup *setup, const char *name, const char *folder,
                             const char *tool_name, const char *command, const Progress *progress,
                             GError **error);

/* A location of either kind. */
gboolean setup_remove(Setup *setup, const char *name, GError **error);

gboolean setup_watch(Setup *setup, const char *folder, GError **error);
gboolean setup_unwatch(Setup *setup, const char *folder, GError **error);
