/* What Hoarder allows for on one mount. kinds/profile.h fills it in. A plain value; any thread. */
#pragma once

#include <glib.h>

/* A static list of errnos that ends with 0. */
typedef const int *Errnos;

typedef struct {
    const char *kind; /* static, such as "sshfs" */

    /* Whether a file may be synced while it is written. Some FUSE mounts take that for its end. */
    gboolean syncs_midway;

    /* Whether EIO from closing a file that was read means that it changed meanwhile. */
    gboolean verifies_on_close;

    /* Whether EPERM from reading a symlink means that the link is sound, but its target secret. */
    gboolean hides_link_targets;

    /* For how long it may give a file's old facts, and cut newer content to the old size. */
    GTimeSpan cache_time;

    /* For how long after a folder's move it may read and write what is in it at the old path. */
    GTimeSpan move_time;

    /* For how long it may still find a file under another spelling of its old name. */
    GTimeSpan alias_time;

    /* For how long after a file has gone, another spelling of its name may still lead to it. */
    GTimeSpan spelling_time;

    /* The coarsest step in which it may count a file's time. */
    GTimeSpan time_step;

    /* The errors that are about the connection, and not about one file. */
    Errnos connection_errors;

    /* How it says that it has no such thing. */
    struct {
        Errnos attribute;
        Errnos file_sync;
        Errnos folder_sync;
        Errnos exclusive_rename;
    } unsupported;

    const char *advice; /* static and not yet translated, or NULL */
} Profile;

static inline gboolean errnos_contain(Errnos list, int number)
{
    while (*list != 0 && *list != number)
        list++;
    return *list != 0;
}
