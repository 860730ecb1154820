/* The subcommands of `hoarder`. Each is in command-NAME.c. Main thread. */
#pragma once

#include "cli/command-list.h"
#include "cli/invocation.h"

/* In the order of --help. Ends in NULL. */
extern const Command *const commands[];

/* NULL if there is no such command. */
const Command *commands_find(const char *name);

void commands_print_help(void);

#define COMMAND(name) extern const Command command_##name;
EACH_COMMAND
#undef COMMAND
