#include "lab/traces/writer.h"

#include <stdlib.h>
#include <string.h>

#define HASH_DIGITS 12

struct TraceWriter {
    FILE *file;
    GHmac *key; /* NULL if names are kept */
    GString *row;
    GString *hashed;
    gint64 last_us;
};

/* Any other ending could be part of a private name, as in "letter.smith". */
static const char *const common_extensions[] = {
    "c",   "cc",  "cpp",  "css",  "csv",  "doc",  "docx", "flac", "gif", "go",   "gz",
    "h",   "hpp", "html", "java", "jpeg", "jpg",  "js",   "json", "md",  "mkv",  "mp3",
    "mp4", "o",   "odp",  "ods",  "odt",  "ogg",  "pdf",  "png",  "ppt", "pptx", "py",
    "rb",  "rs",  "rst",  "sh",   "so",   "sql",  "svg",  "tar",  "tex", "toml", "ts",
    "txt", "ui",  "xls",  "xlsx", "xml",  "yaml", "yml",  "zip",  NULL};

const char *trace_op_name(AccessOp op)
{
    static const char *const names[] = {
        [ACCESS_OPEN] = "open",       [ACCESS_CLOSE] = "close",   [ACCESS_USE] = "use",
        [ACCESS_CREATE] = "create",   [ACCESS_STAT] = "stat",     [ACCESS_EXEC] = "exec",
        [ACCESS_READDIR] = "readdir", [ACCESS_FORK] = "fork",     [ACCESS_EXIT] = "exit",
        [ACCESS_RENAME] = "rename",   [ACCESS_DELETE] = "delete", [ACCESS_EXISTS] = "exists",
    };
    return names[op];
}

gboolean trace_op_marks_folders(AccessOp op)
{
    return op == ACCESS_CREATE || op == ACCESS_RENAME || op == ACCESS_DELETE;
}

TraceWriter *trace_writer_new(FILE *file, gboolean hashes_names)
{
    TraceWriter *writer = g_new0(TraceWriter, 1);
    writer->file = file;
    writer->row = g_string_new(NULL);
    writer->hashed = g_string_new(NULL);
    if (hashes_names) {
        guchar secret[32];
        arc4random_buf(secret, sizeof secret);
        writer->key = g_hmac_new(G_CHECKSUM_SHA256, secret, sizeof secret);
    }
    (void)fputs("time\tpid\tprogram\top\tsize\tpath\ttarget\n", file);
    return writer;
}

void trace_writer_free(TraceWriter *writer)
{
    g_clear_pointer(&writer->key, g_hmac_unref);
    g_string_free(writer->row, TRUE);
    g_string_free(writer->hashed, TRUE);
    g_free(writer);
}

void trace_append_escaped(GString *row, const char *name)
{
    for (const char *next = name; *next != '\0';) {
        gunichar letter = g_utf8_get_char_validated(next, -1);
        gboolean is_trimmed =
            (letter == ' ' && (next == name || next[1] == '\0')) || (letter == '"' && next == name);
        const char *end = next + 1;
        if (letter == '\t') {
            g_string_append(row, "\\t");
        } else if (letter == '\n') {
            g_string_append(row, "\\n");
        } else if (letter == '\\') {
            g_string_append(row, "\\\\");
        } else if (is_trimmed || !g_unichar_validate(letter) || g_unichar_iscntrl(letter)) {
            g_string_append_printf(row, "\\x%02x", (guchar)*next);
        } else {
            end = g_utf8_next_char(next);
            g_string_append_len(row, next, end - next);
        }
        next = end;
    }
}

/* The stem is hashed alone, so that main.c and main.h still look related. */
static void append_hashed(TraceWriter *writer, const char *name)
{
    const char *dot = strrchr(name, '.');
    g_autofree char *extension = dot != NULL ? g_ascii_strdown(dot + 1, -1) : NULL;
    if (dot == NULL || dot == name || !g_strv_contains(common_extensions, extension))
        dot = name + strlen(name);
    g_autoptr(GHmac) hash = g_hmac_copy(writer->key);
    g_hmac_update(hash, (const guchar *)name, dot - name);
    g_string_append_printf(writer->hashed, "%s%.*s%s", *name == '.' ? "." : "", HASH_DIGITS,
                           g_hmac_get_string(hash), dot);
}

static void append_name(TraceWriter *writer, const char *name, gboolean is_folder)
{
    if (name == NULL)
        return;
    if (writer->key != NULL) {
        g_auto(GStrv) parts = g_strsplit(name, "/", -1);
        g_string_truncate(writer->hashed, 0);
        for (char **part = parts; *part != NULL; part++) {
            if (part != parts)
                g_string_append_c(writer->hashed, '/');
            if (**part != '\0')
                append_hashed(writer, *part);
        }
        name = writer->hashed->str;
    }
    trace_append_escaped(writer->row, name);
    if (is_folder)
        g_string_append_c(writer->row, '/');
}

void trace_writer_put(const Access *access, gpointer user_data)
{
    TraceWriter *writer = user_data;
    GString *row = writer->row;
    gboolean is_folder = (access->flags & ACCESS_FLAG_FOLDER) && trace_op_marks_folders(access->op);
    /* The format is in time order, even if the clock was set back. */
    writer->last_us = MAX(writer->last_us, access->time_us);
    g_string_printf(row, "%" G_GINT64_FORMAT ".%06d\t%d\t", writer->last_us / G_TIME_SPAN_SECOND,
                    (int)(writer->last_us % G_TIME_SPAN_SECOND), access->pid);
    append_name(writer, access->program, FALSE);
    g_string_append_printf(row, "\t%s\t", trace_op_name(access->op));
    if (access->size != ACCESS_SIZE_UNKNOWN)
        g_string_append_printf(row, "%" G_GINT64_FORMAT, access->size);
    g_string_append_c(row, '\t');
    append_name(writer, access->path, is_folder);
    g_string_append_c(row, '\t');
    if (access->op == ACCESS_FORK)
        g_string_append_printf(row, "%d", access->child_pid);
    else
        append_name(writer, access->target, is_folder);
    g_string_append_c(row, '\n');
    (void)fwrite(row->str, 1, row->len, writer->file);
}
