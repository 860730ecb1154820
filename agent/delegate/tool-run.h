/* Running a tool's program, and reading what it says. Any thread. */
#pragma once

#include "base/child.h"

/*
 * Runs `child` with the guards that all tools get, and adds its standard output to `output`. Unless
 * it exits with 0, fails with its last words on standard error.
 */
gboolean tool_run(Child child, GString *output, GError **error);

/* Takes from `output` the text before the first of the bytes `ends`. NULL if there is none. */
char *tool_take_line(GString *output, const char *ends);
