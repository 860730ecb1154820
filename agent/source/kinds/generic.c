/* A mount of which nothing is known. It may lie over any other kind, as bindfs does. */
#include <errno.h>

#include "source/kinds/kind.h"

static const int connection_errors[] = {
    EIO,         ENOTCONN,     ECONNABORTED, ECONNRESET, ECONNREFUSED, EHOSTDOWN,
    ENETUNREACH, EHOSTUNREACH, ENETDOWN,     ETIMEDOUT,  ESTALE,       ENODEV,
    ENXIO,       ENOMEDIUM,    EREMOTEIO,    EPIPE,      ESHUTDOWN,    0};
static const int no_attribute[] = {EINVAL, ENOSYS, EOPNOTSUPP, EPERM, 0};
static const int no_file_sync[] = {EINVAL, ENOSYS, 0};
static const int no_such_call[] = {EINVAL, ENOSYS, EOPNOTSUPP, 0};

Profile generic_profile(const char *mount_type)
{
    return (Profile){
        .kind = "generic",
        .syncs_midway = !g_str_has_prefix(mount_type, "fuse"),
        .hides_link_targets = TRUE,
        .alias_time = 10 * G_TIME_SPAN_SECOND,
        .time_step = 2 * G_TIME_SPAN_SECOND, /* any server may keep its files on FAT */
        .connection_errors = connection_errors,
        .unsupported = {.attribute = no_attribute,
                        .file_sync = no_file_sync,
                        .folder_sync = no_such_call,
                        .exclusive_rename = no_such_call},
    };
}
