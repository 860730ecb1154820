#include "config.h"

#include "service/features/history/export.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "lab/traces/writer.h"
#include "service/features/history/replay.h"

gboolean export_history(Core *core, const char *path, gboolean hashes_names,
                        GCancellable *cancellable, GError **error)
{
    g_autoptr(Replay) replay = replay_new(core, cancellable, error);
    if (replay == NULL)
        return FALSE;
    FILE *file = fopen(path, "we");
    if (file == NULL)
        return fail_errno(error, errno, _("Cannot write the history"));
    g_autoptr(TraceWriter) writer = trace_writer_new(file, hashes_names);
    gboolean is_read = replay_run(replay, TRUE, trace_writer_put, writer, error);
    gboolean is_written = !ferror(file);
    is_written &= fclose(file) == 0;
    return is_read && (is_written || fail_errno(error, errno, _("Cannot write the history")));
}
