/* What both sides choose from. Names are few, so that they often want the same one. */
#pragma once

#include <glib.h>

typedef struct {
    int weight;
    void (*perform)(void);
} Action;

#define CHOOSE_ACTION(actions) choose_action(actions, G_N_ELEMENTS(actions))
const Action *choose_action(const Action *actions, gsize count);

const char *choose_name(gboolean is_folder);
gsize choose_size(void);

/* For a symlink: one that none has had. */
GBytes *choose_target(void);
