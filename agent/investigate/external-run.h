/* Running a program that may hang, flood or fork. Any thread but those that touch sources. */
#pragma once

#include <gio/gio.h>

/*
 * Runs `command` in `folder` with `question` as its input, and returns its output as text. It fails
 * if it takes longer than `seconds`, and its process group is then killed.
 */
char *external_run(const char *const *command, const char *folder, const char *question,
                   double seconds, GCancellable *cancellable, GError **error);
