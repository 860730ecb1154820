/* The answer to "am I ready to leave?". Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    const char *icon;
    const char *style;
    const char *title;
    char *explanation; /* the caller's to free */
    gboolean is_offline;
} Verdict;

/* From the answers to GetStatus and GetOutlook. The latter may be NULL. */
Verdict verdict_reach(GVariant *status, GVariant *outlook);

/* Says what budget the pins, or they and the active projects, need. NULL if they fit. */
char *verdict_explain_shortfall(guint64 budget, guint64 pinned, guint64 needed);
