/* A file to share with the agent. It has no name, so no history is ever left behind. Any thread. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    char *path; /* opens it for as long as the spool lasts */
} Spool;

Spool *spool_new(GError **error);
void spool_free(Spool *spool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spool, spool_free)

/* Fails if anything could not be written. */
gboolean spool_flush(Spool *spool, GError **error);
