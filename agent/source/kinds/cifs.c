/* SMB, mounted by the kernel. */
#include "source/kinds/kind.h"

static void adjust(Profile *profile, const Mount *mount)
{
    /* A sync is a flush on the server, after which the file stays open. */
    profile->syncs_midway = TRUE;
}

static const char *const mount_types[] = {"cifs", "smb3", NULL};

const Kind cifs_kind = {"cifs", mount_types, adjust};
