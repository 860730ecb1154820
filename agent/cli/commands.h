/* The subcommands of `hoarder`. Each is in command-NAME.c. Main thread. */
#pragma once

#include "cli/invocation.h"

/* NULL if there is no such command. */
const Command *commands_find(const char *name);

void commands_print_help(void);

CommandFunc command_add;
CommandFunc command_budget;
CommandFunc command_miss;
CommandFunc command_misses;
CommandFunc command_offline;
CommandFunc command_online;
CommandFunc command_pin;
CommandFunc command_prepare;
CommandFunc command_projects;
CommandFunc command_remove;
CommandFunc command_status;
CommandFunc command_sync;
CommandFunc command_unpin;
CommandFunc command_unwatch;
CommandFunc command_watch;
