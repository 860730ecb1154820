/*
 * One kind of file system; for this folder's files only. Its profile is the generic one, with what
 * is known of the kind set over it. Any thread.
 */
#pragma once

#include "base/mounts.h"
#include "source/common/profile-data.h"

typedef struct {
    const char *name;
    const char *const *mount_types; /* ends with NULL */
    void (*adjust)(Profile *profile, const Mount *mount);
} Kind;

extern const Kind cifs_kind;
extern const Kind fat_kind;
extern const Kind gvfs_kind;
extern const Kind nfs_kind;
extern const Kind rclone_kind;
extern const Kind sshfs_kind;

Profile generic_profile(const char *mount_type);
