/* What the user does not want recorded: anything while paused, and excluded folders. Any thread. */
#pragma once

#include "service/query/status.h"

typedef struct Privacy Privacy;

/*
 * Main thread, these two. It judges an access as earlier listeners of the core have revised it. If
 * the stored choices cannot be read, it begins paused.
 */
Privacy *privacy_new(Core *core, Status *status);
void privacy_free(Privacy *privacy);

gboolean privacy_is_paused(Privacy *privacy);
GStrv privacy_list_excluded(Privacy *privacy);

/* Both store the choice durably. `folder` is a clean source path. */
gboolean privacy_set_paused(Privacy *privacy, gboolean is_paused, GError **error);
gboolean privacy_set_excluded(Privacy *privacy, const char *folder, gboolean is_excluded,
                              GError **error);
