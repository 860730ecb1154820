#include "config.h"

#include "history/scrub.h"

#include <glib/gi18n.h>
#include <sqlite3.h>

#include "base/error.h"
#include "base/path.h"

#define READER_WAIT_MS 10000

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3, sqlite3_close)

/* On a connection of its own, since neither step can be part of a transaction. */
gboolean scrub_database(const char *path, GError **error)
{
    g_autoptr(sqlite3) db = NULL;
    if (sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK &&
        sqlite3_busy_timeout(db, READER_WAIT_MS) == SQLITE_OK &&
        sqlite3_exec(db, "VACUUM", NULL, NULL, NULL) == SQLITE_OK &&
        sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) == SQLITE_OK)
        return TRUE;
    g_autofree char *shown = path_display(path);
    return fail(error, HOARDER_ERROR_FAILED,
                _("Traces may remain in %s: %s. Run “hoarder forget” again."), shown,
                sqlite3_errmsg(db));
}
