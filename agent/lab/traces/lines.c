#include "config.h"

#include "lab/traces/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/error.h"
#include "base/path.h"

#define CHUNK 65536
#define UTF8_MARK "\xef\xbb\xbf"

struct Lines {
    char *name;
    gint64 modified_us;
    gzFile file; /* zlib passes other files through */
    gboolean is_started;
    gboolean is_utf16;
    GIConv converter;
    char raw[CHUNK];
    gsize raw_length;
    char text[2 * CHUNK];
    char *next;
    char *end;
    gboolean follows_return;

    GString *line;
    char *peeked;
    guint64 number;
    gboolean is_cut;
};

Lines *lines_open(const char *path, GError **error)
{
    gboolean is_input = g_str_equal(path, "-");
    g_autofree char *name = is_input ? g_strdup(_("standard input")) : path_display(path);
    int fd = is_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat info;
    if (fd < 0 || fstat(fd, &info) != 0) {
        fail_errno(error, errno, _("Cannot read %s"), name);
        return NULL;
    }
    if (S_ISDIR(info.st_mode)) {
        close(fd);
        fail_errno(error, EISDIR, _("Cannot read %s"), name);
        return NULL;
    }
    Lines *lines = g_new0(Lines, 1);
    lines->name = g_steal_pointer(&name);
    lines->modified_us = CLAMP(info.st_mtime, 0, G_MAXUINT32) * G_TIME_SPAN_SECOND;
    lines->file = gzdopen(fd, "rb");
    lines->line = g_string_new(NULL);
    return lines;
}

void lines_free(Lines *lines)
{
    gzclose(lines->file);
    if (lines->is_utf16)
        g_iconv_close(lines->converter);
    g_string_free(lines->line, TRUE);
    g_free(lines->name);
    g_free(lines);
}

/* Without a mark, UTF-16 shows by the NUL beside its first letter. */
static void detect_encoding(Lines *lines)
{
    const guchar *head = (const guchar *)lines->raw;
    gboolean is_little = (head[0] == 0xff && head[1] == 0xfe) || (head[0] != 0 && head[1] == 0);
    gboolean is_big = (head[0] == 0xfe && head[1] == 0xff) || (head[0] == 0 && head[1] != 0);
    lines->is_started = TRUE;
    lines->is_utf16 = lines->raw_length >= 2 && (is_little || is_big);
    if (lines->is_utf16)
        lines->converter = g_iconv_open("UTF-8", is_little ? "UTF-16LE" : "UTF-16BE");
}

static gboolean decode(Lines *lines, gboolean is_last, GError **error)
{
    if (!lines->is_utf16) {
        lines->next = lines->raw;
        lines->end = lines->raw + lines->raw_length;
        lines->raw_length = 0;
        return TRUE;
    }
    char *from = lines->raw;
    gsize room = sizeof lines->text;
    lines->next = lines->end = lines->text;
    g_iconv(lines->converter, &from, &lines->raw_length, &lines->end, &room);
    memmove(lines->raw, from, lines->raw_length);
    /* What came before a broken character is read first, so that the line's number is right. */
    if (lines->raw_length > 0 && lines->end == lines->next && (is_last || lines->raw_length >= 4))
        return fail(error, HOARDER_ERROR_INVALID, _("This is not text, or it is broken UTF-16."));
    return TRUE;
}

/* Leaves nothing to read only at the end of the file. */
static gboolean refill(Lines *lines, GError **error)
{
    int count = 0;
    do {
        count = gzread(lines->file, lines->raw + lines->raw_length, CHUNK - lines->raw_length);
        int problem = Z_OK;
        gzerror(lines->file, &problem);
        if (problem == Z_ERRNO)
            return fail_errno(error, errno, _("Cannot read on"));
        if (count <= 0 && problem != Z_OK)
            return fail(error, HOARDER_ERROR_INVALID, _("The gzip data is damaged or cut short."));
        lines->raw_length += count;
        if (!lines->is_started)
            detect_encoding(lines);
        if (!decode(lines, count == 0, error))
            return FALSE;
    } while (count > 0 && lines->next == lines->end);
    return TRUE;
}

static gboolean read_line(Lines *lines, GError **error)
{
    g_string_truncate(lines->line, 0);
    if (++lines->number > LINES_MAX_COUNT)
        return fail(error, HOARDER_ERROR_INVALID, _("A file may have at most %d lines. Split it."),
                    LINES_MAX_COUNT);
    for (;;) {
        if (lines->next == lines->end && !refill(lines, error))
            return FALSE;
        lines->is_cut = lines->next == lines->end;
        if (lines->is_cut)
            return TRUE;
        if (lines->follows_return && *lines->next == '\n')
            lines->next++;
        lines->follows_return = FALSE;

        char *stop = lines->next;
        while (stop < lines->end && *stop != '\n' && *stop != '\r' && *stop != '\0')
            stop++;
        g_string_append_len(lines->line, lines->next, stop - lines->next);
        lines->next = stop;
        if (lines->line->len > LINES_MAX_LENGTH)
            return fail(error, HOARDER_ERROR_INVALID, _("A line may be at most 1 MiB long."));
        if (stop == lines->end)
            continue;
        lines->next++;
        lines->follows_return = *stop == '\r';
        return *stop != '\0' ||
               fail(error, HOARDER_ERROR_INVALID, _("This is not text: it holds a NUL byte."));
    }
}

/* A row that starts with a spreadsheet's error must not vanish. */
static gboolean is_comment(const char *line)
{
    const char *const errors[] = {"#N/A",   "#VALUE!", "#REF!", "#DIV/0!",
                                  "#NAME?", "#NUM!",   "#NULL!"};
    for (gsize i = 0; *line == '#' && i < G_N_ELEMENTS(errors); i++)
        if (g_str_has_prefix(line, errors[i]))
            return FALSE;
    return *line == '#';
}

const char *lines_peek(Lines *lines, GError **error)
{
    while (lines->peeked == NULL && !lines->is_cut) {
        if (!read_line(lines, error)) {
            lines_blame(lines, error);
            return NULL;
        }
        char *line = lines->line->str;
        /* On any line, since marked files get joined. */
        if (g_str_has_prefix(line, UTF8_MARK))
            line += strlen(UTF8_MARK);
        line += strspn(line, " ");
        /* Separators alone are a spreadsheet's empty row, and ^Z is DOS's end of file. */
        if (!is_comment(line) && line[strspn(line, " \t,;\x1a")] != '\0')
            lines->peeked = line;
    }
    return lines->peeked;
}

char *lines_next(Lines *lines, GError **error)
{
    lines_peek(lines, error);
    return g_steal_pointer(&lines->peeked);
}

gboolean lines_is_cut(const Lines *lines)
{
    return lines->is_cut;
}

gint64 lines_modified_us(const Lines *lines)
{
    return lines->modified_us;
}

gboolean lines_blame(const Lines *lines, GError **error)
{
    g_prefix_error(error, _("%s, line %u: "), lines->name, (guint)lines->number);
    return FALSE;
}
