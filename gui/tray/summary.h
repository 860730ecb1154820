/* The agent's state as one icon and one line of plain text. Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    const char *icon;
    char *text;
    gboolean needs_attention;
    gboolean is_unused; /* there is no location, so the icon may hide */
} Summary;

/* `status` is NULL while the agent is down. `is_working`: it has just reported progress. */
Summary summary_of(GVariant *status, gboolean is_working);
void summary_clear(Summary *summary);

char *summary_count_unsent(gulong count);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Summary, summary_clear)
