/*
 * A call to the agent as a value, so that a button or a toast can carry it as the target of
 * COMMAND_ACTION. A failure is shown in a dialog. Commands are floating references. Main thread.
 */
#pragma once

#include <gtk/gtk.h>

#include "app/link/client.h"

#define COMMAND_ACTION "app.run"

/* `failure` heads the dialog. `parameters` may be NULL. */
GVariant *command_new(const char *failure, const char *method, GVariant *parameters);

/* Makes `command` ask first, for what cannot be undone. `verb` has a mnemonic. */
GVariant *command_ask_first(GVariant *command, const char *question, const char *consequence,
                            const char *verb);

GVariant *command_pin(const char *const *paths);
GVariant *command_unpin(const char *path);
GVariant *command_set_budget(const char *size);
GVariant *command_set_budget_bytes(guint64 bytes);
GVariant *command_edit_project(const char *id, const char *key, GVariant *value);

/* Activates COMMAND_ACTION from `widget`. */
void command_run(gpointer widget, GVariant *command);

/* What COMMAND_ACTION does. */
void command_execute(HoarderClient *client, GVariant *command);

/* Tells of a failure, over the window that is in front. */
void command_complain(const char *heading, const char *problem);
