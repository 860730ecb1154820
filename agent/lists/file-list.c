#include "config.h"

#include "lists/file-list.h"

#include <glib/gi18n.h>

#include "base/path.h"

#define CODA_TOP_PRIORITY 1000

typedef struct {
    GString *text;
    const char *root;
    double rank;         /* of the current file: from 0 for the best, to below 1 */
    GHashTable *folders; /* those that are written already */
} Writer;

struct FileListFormat {
    const char *name;
    const char *(*write)(Writer *writer, const char *path); /* returns why it cannot, or NULL */
    const char *ending;
};

static const char *check_one_line(const char *path)
{
    return strpbrk(path, "\n\r") != NULL ? _("the name holds a line break") : NULL;
}

/* A line that starts with # or ; would be a comment. */
static const char *write_rsync0(Writer *writer, const char *path)
{
    g_string_append_printf(writer->text, "%s%s%c", strchr("#;", *path) != NULL ? "./" : "", path,
                           '\0');
    return NULL;
}

static const char *write_rsync(Writer *writer, const char *path)
{
    if (check_one_line(path) != NULL)
        return _("the name holds a line break, which the format rsync0 can carry");
    write_rsync0(writer, path);
    writer->text->str[writer->text->len - 1] = '\n';
    return NULL;
}

/* rclone swaps these for look-alikes, in a way that depends on the remote. */
static gboolean is_renamed_by_rclone(gunichar letter)
{
    static const gunichar control_pictures = 0x2400, delete_picture = 0x2421, quote = 0x201b,
                          wide_slash = 0xff0f;
    return letter < ' ' || letter == 0x7f || letter == quote || letter == wide_slash ||
           (letter >= control_pictures && letter <= delete_picture);
}

static const char *write_rclone(Writer *writer, const char *path)
{
    if (!g_utf8_validate(path, -1, NULL))
        return _("the name is not UTF-8");
    for (const char *letter = path; *letter != '\0'; letter = g_utf8_next_char(letter)) {
        if (is_renamed_by_rclone(g_utf8_get_char(letter)))
            return _("the name holds a control character, or one that rclone puts in its place");
    }
    g_string_append_printf(writer->text, "%s%s\n", strchr("#; ", *path) != NULL ? "/" : "", path);
    return NULL;
}

/* Both readers trim their lines, so a blank at the end goes in brackets. */
static void append_pattern(GString *text, const char *path, const char *special)
{
    const char *end = path + strlen(path);
    const char *last = g_utf8_find_prev_char(path, end);
    if (last != NULL && g_unichar_isspace(g_utf8_get_char_validated(last, -1)))
        end = last;
    for (; path < end; path++) {
        if (strchr(special, *path) != NULL)
            g_string_append_c(text, '\\');
        g_string_append_c(text, *path);
    }
    if (*end != '\0')
        g_string_append_printf(text, "[%s]", end);
    g_string_append_c(text, '\n');
}

static void allow_in_unison(Writer *writer, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (strchr(path, '/') != NULL && g_hash_table_add(writer->folders, g_strdup(folder)))
        allow_in_unison(writer, folder);
    g_string_append(writer->text, "ignorenot = Path ");
    if (g_ascii_isspace(*path) && path[1] != '\0')
        g_string_append_printf(writer->text, "[%c]", *path++);
    append_pattern(writer->text, path, "\\*?[]{},>");
}

/* Not as "path" lines: Unison refuses one whose folder is absent, and with none takes all. */
static const char *write_unison(Writer *writer, const char *path)
{
    const char *obstacle = check_one_line(path);
    if (obstacle == NULL)
        allow_in_unison(writer, path);
    return obstacle;
}

static const char *write_syncthing(Writer *writer, const char *path)
{
    if (!g_utf8_validate(path, -1, NULL))
        return _("the name is not UTF-8");
    g_autofree char *composed = g_utf8_normalize(path, -1, G_NORMALIZE_NFC);
    if (!g_str_equal(composed, path))
        return _("the name has a decomposed accent, which Syncthing would change");
    const char *obstacle = check_one_line(path);
    if (obstacle == NULL) {
        g_string_append(writer->text, "!/");
        append_pattern(writer->text, path, "\\*?[]{}");
    }
    return obstacle;
}

static const char *write_coda(Writer *writer, const char *path)
{
    g_autofree char *absolute = path_join(writer->root, path);
    if (strpbrk(absolute, " \t\n\v\f\r") != NULL)
        return _("the path holds white space");
    g_string_append_printf(writer->text, "add %s %d\n", absolute,
                           CODA_TOP_PRIORITY - (int)(writer->rank * CODA_TOP_PRIORITY));
    return NULL;
}

const FileListFormat *file_list_find_format(const char *name)
{
    static const FileListFormat formats[] = {
        {"rsync", write_rsync, ""},
        {"rsync0", write_rsync0, ""},
        {"rclone", write_rclone, ""},
        {"unison", write_unison, "ignore = Name {?*,.*}\n"},
        {"syncthing", write_syncthing, "*\n"},
        {"coda", write_coda, ""},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (g_ascii_strcasecmp(formats[i].name, name) == 0)
            return &formats[i];
    }
    return NULL;
}

GString *file_list_write(const FileListFormat *format, const char *root, const char *const *paths,
                         FileListRefusal on_refusal, gpointer user_data)
{
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Writer writer = {g_string_new(NULL), root, 0, folders};
    guint count = g_strv_length((char **)paths);
    for (guint i = 0; i < count; i++) {
        writer.rank = (double)i / count;
        const char *obstacle = format->write(&writer, paths[i]);
        if (obstacle != NULL)
            on_refusal(paths[i], obstacle, user_data);
    }
    return g_string_append(writer.text, format->ending);
}
