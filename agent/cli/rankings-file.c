#include "config.h"

#include "cli/rankings-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/invocation.h"
#include "lab/traces/writer.h"

struct RankingsFile {
    const char *path;
    FILE *draft;
};

static gboolean is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

RankingsFile *rankings_file_new(const char *path, const char *trace, GError **error)
{
    if (trace != NULL && is_same_file(path, trace)) {
        fail_usage(error, _("The rankings would overwrite the trace. Name another file."));
        return NULL;
    }
    FILE *draft = tmpfile();
    if (draft == NULL) {
        fail_errno(error, errno, _("Cannot make a temporary file"));
        return NULL;
    }
    return g_memdup2(&(RankingsFile){path, draft}, sizeof(RankingsFile));
}

void rankings_file_free(RankingsFile *file)
{
    (void)fclose(file->draft);
    g_free(file);
}

static void append_quoted(GString *line, const char *text)
{
    g_string_append_c(line, '"');
    for (; *text != '\0'; text++) {
        if ((guchar)*text < ' ' || *text == '"' || *text == '\\')
            g_string_append_printf(line, "\\u%04x", *text);
        else
            g_string_append_c(line, *text);
    }
    g_string_append_c(line, '"');
}

void rankings_file_add(RankingsFile *file, gint64 start_us, const GPtrArray *paths)
{
    g_autoptr(GString) line = g_string_new(NULL);
    g_autoptr(GString) cell = g_string_new(NULL);
    g_string_printf(line, "{\"start\": %" G_GINT64_FORMAT ", \"paths\": [",
                    start_us / G_TIME_SPAN_SECOND);
    for (guint i = 0; i < paths->len; i++) {
        g_string_append(line, i > 0 ? ", " : "");
        trace_append_escaped(g_string_truncate(cell, 0), paths->pdata[i]);
        append_quoted(line, cell->str);
    }
    g_string_append(line, "]}\n");
    (void)fwrite(line->str, 1, line->len, file->draft);
}

/* Returns an errno. */
static int copy_draft(const RankingsFile *file)
{
    if (ferror(file->draft) || fseek(file->draft, 0, SEEK_SET) != 0)
        return ENOSPC;
    /* It names what someone opened, so it is private. */
    int fd = open(file->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    FILE *output = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (output == NULL)
        return errno;
    char buffer[BUFSIZ];
    int error = 0;
    for (gsize count = 0; error == 0 && (count = fread(buffer, 1, BUFSIZ, file->draft)) > 0;)
        error = fwrite(buffer, 1, count, output) == count ? 0 : errno;
    return fclose(output) != 0 ? errno : error;
}

gboolean rankings_file_commit(RankingsFile *file, GError **error)
{
    int cause = copy_draft(file);
    g_autofree char *shown = path_display(file->path);
    return cause == 0 || fail_errno(error, cause, _("Cannot write %s"), shown);
}
