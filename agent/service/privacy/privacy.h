/* What the user does not want recorded: anything while paused, and excluded folders. Any thread. */
#pragma once

#include "service/agent.h"

typedef struct Privacy Privacy;

Privacy *privacy_new(void);
void privacy_free(Privacy *privacy);
void privacy_load(Privacy *privacy, Hoard *hoard);

gboolean privacy_is_paused(Privacy *privacy);
GStrv privacy_list_excluded(Privacy *privacy);

/* Both store the choice durably. `folder` is a clean source path. */
gboolean privacy_set_paused(Privacy *privacy, Hoard *hoard, gboolean is_paused, GError **error);
gboolean privacy_set_excluded(Privacy *privacy, Hoard *hoard, const char *folder,
                              gboolean is_excluded, GError **error);

/* Whether to record the access. A move into or out of an excluded folder loses that side. */
gboolean privacy_censor(Privacy *privacy, Access *access);

void privacy_connect_methods(Agent *agent);
