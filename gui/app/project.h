/* One project in the list. Emits "changed" when its record does. Main thread. */
#pragma once

#include <glib-object.h>

#define HOARDER_TYPE_PROJECT (hoarder_project_get_type())
G_DECLARE_FINAL_TYPE(HoarderProject, hoarder_project, HOARDER, PROJECT, GObject)

/* `record` is an entry of the agent's ListProjects. */
HoarderProject *hoarder_project_new(GVariant *record);
void hoarder_project_update(HoarderProject *self, GVariant *record);
GVariant *hoarder_project_get_record(HoarderProject *self);
