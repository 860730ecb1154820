/* The desktop's own file chooser. Main thread. */
#pragma once

#include <gtk/gtk.h>

/* `paths` has at least one path, and ends in NULL. */
typedef void (*ChosenFunc)(gpointer widget, const char *const *paths);

typedef struct {
    const char *title;
    gboolean wants_folder;
    gboolean takes_many;
    GVariant *status; /* if given, the chooser starts in the first location's view */
} Choice;

/* `chosen` is not called if the user cancels. */
void chooser_run(gpointer widget, Choice choice, ChosenFunc chosen);

/* The paths of GFiles. If one has no path, tells the user and returns NULL. */
GStrv chooser_paths_of(GSList *files);
