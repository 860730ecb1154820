/* SFTP, mounted by sshfs. */
#include "source/kinds/kind.h"

static void adjust(Profile *profile, const Mount *mount)
{
    /* A sync waits for the writes that are under way, and ends nothing. */
    profile->syncs_midway = TRUE;
    /* It keeps to itself the targets that lead out of its mount. */
    profile->hides_link_targets = TRUE;
}

static const char *const mount_types[] = {"fuse.sshfs", NULL};

const Kind sshfs_kind = {"sshfs", mount_types, adjust};
