/* NFS, mounted by the kernel. */
#include "source/kinds/kind.h"

static void adjust(Profile *profile, const Mount *mount)
{
    /* A sync is a commit on the server, after which the file stays open. */
    profile->syncs_midway = TRUE;
    /* The client follows symlinks itself, so the server gives it their targets. */
    profile->hides_link_targets = FALSE;
}

static const char *const mount_types[] = {"nfs", "nfs4", NULL};

const Kind nfs_kind = {"nfs", mount_types, adjust};
