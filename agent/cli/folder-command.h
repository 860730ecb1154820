/* The body of the commands that tell the agent one thing about one folder. */
#pragma once

#include "cli/invocation.h"

typedef struct {
    const char *method;
    GVariant *(*make_parameters)(const char *folder); /* NULL if the folder is the only one */
    void (*print)(const char *shown_folder);
} FolderCommand;

gboolean folder_command_run(FolderCommand command, Invocation *invocation, GError **error);
