/* Checks and applies what a user asks of a project. Any thread. */
#pragma once

#include "learn/projects/project-registry.h"

/* `changes` is as for EditProject. After a failure, `choices` may hold a part of them. */
gboolean choices_edit(Choices *choices, GVariant *changes, GError **error);
