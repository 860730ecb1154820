/* Keeps a list of HoarderProject in step with the agent's. Main thread. */
#pragma once

#include <gio/gio.h>

/*
 * Makes `list` match `records`, the answer to ListProjects. A project keeps its object, and only
 * the stretch whose order changed is replaced, so that a view keeps its rows, focus and place.
 */
void project_list_update(GListStore *list, GVariant *records);
