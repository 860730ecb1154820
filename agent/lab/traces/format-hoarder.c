/* Hoarder's own format, also as a spreadsheet saves it. */
#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "lab/traces/format.h"
#include "lab/traces/writer.h"

#define MAX_COLUMNS 64

typedef enum {
    TIME,
    PID,
    PROGRAM,
    OP,
    SIZE,
    PATH,
    TARGET,
    FIELD_COUNT
} Field;

static const char *const field_names[] = {"time", "pid", "program", "op", "size", "path", "target"};

typedef struct {
    char separator; /* 0 until the header is read */
    guint column_count;
    int columns[FIELD_COUNT]; /* -1 for none */
} Layout;

/* Undoes a spreadsheet's quoting in place, and returns what follows the closing quote. */
static char *unquote(char *cell)
{
    char *to = cell;
    char *from = cell + 1;
    for (; *from != '\0' && (*from != '"' || from[1] == '"'); from++) {
        from += *from == '"';
        *to++ = *from;
    }
    from += *from == '"';
    *to = '\0';
    return from;
}

static guint split(char *line, char separator, char **cells)
{
    guint count = 0;
    while (line != NULL && count < MAX_COLUMNS) {
        line += strspn(line, " ");
        cells[count++] = line;
        line = strchr(*line == '"' ? unquote(line) : line, separator);
        if (line != NULL)
            *line++ = '\0';
    }
    return count;
}

static gboolean read_header(Layout *layout, char *line, GError **error)
{
    char *cells[MAX_COLUMNS];
    const char *separator = strchr(line, '\t') != NULL ? "\t" : strpbrk(line, ";,|");
    layout->separator = *(separator != NULL ? separator : "\t");
    layout->column_count = split(line, layout->separator, cells);
    memset(layout->columns, -1, sizeof layout->columns);
    for (guint column = 0; column < layout->column_count; column++) {
        for (Field field = 0; field < FIELD_COUNT; field++) {
            if (g_ascii_strcasecmp(g_strchomp(cells[column]), field_names[field]) != 0)
                continue;
            if (layout->columns[field] >= 0)
                return fail_value(error, _("The header has two columns “%s”."), cells[column]);
            layout->columns[field] = (int)column;
        }
    }
    const Field required[] = {TIME, OP, PATH};
    for (gsize i = 0; i < G_N_ELEMENTS(required); i++)
        if (layout->columns[required[i]] < 0)
            return fail_value(error, _("The header has no column “%s”."), field_names[required[i]]);
    return TRUE;
}

/* Three known names make a header, so that one which lacks a column gets the right error. */
static gboolean recognises(const char *line)
{
    g_autofree char *copy = g_strdup(line);
    Layout layout = {0};
    read_header(&layout, copy, NULL);
    guint known = 0;
    for (Field field = 0; field < FIELD_COUNT; field++)
        known += layout.columns[field] >= 0;
    return known >= 3 && *line != '{' && strchr(line, '(') == NULL;
}

/* A backslash that starts no escape stands for itself. */
static gboolean unescape(char *text, GError **error)
{
    char *to = strchr(text, '\\');
    if (to == NULL)
        return TRUE;
    for (const char *from = to; *from != '\0';) {
        if (scan_word(&from, "\\t")) {
            *to++ = '\t';
        } else if (scan_word(&from, "\\n")) {
            *to++ = '\n';
        } else if (scan_word(&from, "\\\\")) {
            *to++ = '\\';
        } else if (from[0] == '\\' && from[1] == 'x' && g_ascii_isxdigit(from[2]) &&
                   g_ascii_isxdigit(from[3])) {
            *to = (char)(g_ascii_xdigit_value(from[2]) * 16 + g_ascii_xdigit_value(from[3]));
            if (*to++ == '\0')
                return fail(error, HOARDER_ERROR_INVALID, _("A name cannot hold a NUL byte."));
            from += 4;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return TRUE;
}

static gboolean read_time(const char *text, gint64 *time_us, GError **error)
{
    const char *rest = text;
    if (scan_seconds(&rest, time_us) && *rest == '\0')
        return TRUE;
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);
    if (g_ascii_toupper(*rest) == 'E' && *end == '\0' && seconds >= 0 && seconds < 1e12) {
        *time_us = (gint64)(seconds * G_TIME_SPAN_SECOND);
        return TRUE;
    }
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(text, NULL);
    if (time == NULL)
        return fail_value(
            error, _("The time “%s” is neither Unix seconds nor ISO 8601 with a zone."), text);
    *time_us = g_date_time_to_unix(time) * G_TIME_SPAN_SECOND + g_date_time_get_microsecond(time);
    return TRUE;
}

/* Leaves `*number` alone for an empty cell. Data frames write whole numbers as "12.0". */
static gboolean read_whole(const char *text, gint64 most, gint64 *number)
{
    return *text == '\0' ||
           (scan_number(&text, most, number) &&
            (*text == '\0' || g_str_equal(text, ".0") || g_str_equal(text, ".00")));
}

static gboolean read_op(const char *text, AccessOp *op, GError **error)
{
    for (*op = 0; *op <= ACCESS_EXISTS; (*op)++)
        if (g_ascii_strcasecmp(text, trace_op_name(*op)) == 0)
            return TRUE;
    return fail_value(error,
                      _("The op “%s” is not one of open, close, use, create, stat, exec, readdir, "
                        "fork, exit, rename, delete and exists."),
                      text);
}

static gboolean take_folder_mark(char *path)
{
    gsize length = strlen(path);
    if (length < 2 || path[length - 1] != '/')
        return FALSE;
    path[length - 1] = '\0';
    return TRUE;
}

static gboolean read_operands(char **fields, Access *access, GError **error)
{
    gint64 child = 0;
    if (access->op == ACCESS_FORK) {
        if (!read_whole(fields[TARGET], G_MAXINT, &child) || child == 0)
            return fail_value(error, _("The fork's target “%s” is not a pid."), fields[TARGET]);
        access->child_pid = (int)child;
    }
    if (access->op == ACCESS_FORK || access->op == ACCESS_EXIT)
        return TRUE;
    if (*fields[PATH] == '\0')
        return fail(error, HOARDER_ERROR_INVALID, _("The row has no path."));
    if (access->op == ACCESS_RENAME && *fields[TARGET] == '\0')
        return fail(error, HOARDER_ERROR_INVALID, _("The rename has no target."));
    if (!unescape(fields[PATH], error) || !unescape(fields[TARGET], error))
        return FALSE;
    access->path = fields[PATH];
    access->target = access->op == ACCESS_RENAME ? fields[TARGET] : NULL;
    if (trace_op_marks_folders(access->op) && take_folder_mark(fields[PATH])) {
        access->flags = ACCESS_FLAG_FOLDER;
        take_folder_mark(fields[TARGET]);
    }
    return TRUE;
}

static gboolean parse(gpointer state, char *line, Sink *sink, GError **error)
{
    Layout *layout = state;
    /* Joined files repeat their header. */
    if (layout->separator == 0 || (!g_ascii_isdigit(*line) && recognises(line)))
        return read_header(layout, line, error);

    char *cells[MAX_COLUMNS];
    guint count = split(line, layout->separator, cells);
    for (guint extra = layout->column_count; extra < count; extra++)
        if (*cells[extra] != '\0')
            return fail(error, HOARDER_ERROR_INVALID, _("The row has more cells than the header."));
    char empty[] = "";
    char *fields[FIELD_COUNT];
    for (Field field = 0; field < FIELD_COUNT; field++) {
        int column = layout->columns[field];
        fields[field] = column >= 0 && column < (int)count ? cells[column] : empty;
        /* Padding goes: the writer escapes a space that ends a name. */
        g_strchomp(fields[field]);
    }

    Access access = {.size = ACCESS_SIZE_UNKNOWN};
    gint64 pid = 0;
    if (!read_time(fields[TIME], &access.time_us, error) || !read_op(fields[OP], &access.op, error))
        return FALSE;
    if (!read_whole(fields[PID], G_MAXINT, &pid))
        return fail_value(error, _("The pid “%s” is not a process number."), fields[PID]);
    if (!read_whole(fields[SIZE], TRACE_MAX_SIZE, &access.size))
        return fail_value(error, _("The size “%s” is not a whole number of bytes, up to 256 TiB."),
                          fields[SIZE]);
    access.pid = (int)pid;
    access.program = *fields[PROGRAM] != '\0' ? fields[PROGRAM] : NULL;
    return unescape(fields[PROGRAM], error) && read_operands(fields, &access, error) &&
           sink_put(sink, &access, error);
}

const TraceFormat format_hoarder = {"hoarder", FALSE, recognises, sizeof(Layout), parse};
