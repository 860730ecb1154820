/* The states that every page can be in. Main thread. */
#pragma once

#include <adwaita.h>

/* Adds a spinner, which shows at first, and a page for errors to a stack. */
void states_set_up(GtkStack *stack);

/* Shows `problem` if there is one, and else the child called `name`. */
void states_show(GtkStack *stack, const char *name, const char *problem);

/* Sets a description from plain text. */
void states_describe(AdwStatusPage *page, const char *text);
