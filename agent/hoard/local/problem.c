#include "config.h"

#include "hoard/local/problem.h"

#include <errno.h>
#include <glib/gi18n.h>

static const char *describe_local(Result problem)
{
    return result_is_disk_full(problem) ? _("The local disk is full.")
                                        : _("The local disk reports an error.");
}

const char *problem_describe(Result problem)
{
    if (problem.side == SIDE_LOCAL)
        return describe_local(problem);
    switch (problem.number) {
    case 0:
        return "";
    case ENOSPC:
    case EDQUOT:
        return _("The source is full.");
    case EROFS:
        return _("The source is read-only.");
    case EACCES:
        return _("The source denies permission.");
    case EPERM: /* all that SFTP has to say about most failures */
        return _("The source refuses it. It may be full or read-only, or not allow this.");
    case EIO:
        return _("The source reports an error. It may be full, or unable to hold this name or kind "
                 "of file.");
    case EINVAL:
    case EILSEQ:
    case ENOENT:
    case EBADMSG:
        return _("The source cannot hold this name. Rename it.");
    case ENAMETOOLONG:
        return _("The name is too long for the source. Rename it.");
    case EFBIG:
        return _("The file is too large for the source.");
    case ENOSYS:
    case EOPNOTSUPP:
        return _("The source cannot hold this kind of file.");
    case EMEDIUMTYPE:
        return _(
            "A disk or share inside the source is not mounted. If it is gone for good, add the "
            "location again.");
    case EXDEV:
        return _("The source cannot move it to another file system. Move it back, and copy it.");
    default:
        return g_strerror(problem.number);
    }
}
