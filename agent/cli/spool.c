#include "config.h"

#include "cli/spool.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <unistd.h>

#include "base/error.h"

Spool *spool_new(GError **error)
{
    g_autofree char *name = NULL;
    int fd = g_file_open_tmp("hoarder-XXXXXX", &name, error);
    if (fd < 0)
        return NULL;
    unlink(name);
    Spool *spool = g_new(Spool, 1);
    *spool = (Spool){fdopen(fd, "w"), g_strdup_printf("/proc/%d/fd/%d", getpid(), fd)};
    return spool;
}

void spool_free(Spool *spool)
{
    (void)fclose(spool->file);
    g_free(spool->path);
    g_free(spool);
}

gboolean spool_flush(Spool *spool, GError **error)
{
    return (fflush(spool->file) == 0 && !ferror(spool->file)) ||
           fail_errno(error, errno, _("Cannot write a temporary file in %s"), g_get_tmp_dir());
}
