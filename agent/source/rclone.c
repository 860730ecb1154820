#include "source/rclone.h"

#include <string.h>

#define FLAG "--dir-cache-time"
#define VARIABLE "RCLONE_DIR_CACHE_TIME"

#define YEAR (365 * G_TIME_SPAN_DAY)
#define LONGEST_CACHE_TIME (100 * YEAR)

/* Moves `text` past the unit. A number without one is seconds. */
static double take_unit(const char **text)
{
    static const struct {
        const char *name;
        GTimeSpan span;
    } units[] = {{"ms", G_TIME_SPAN_MILLISECOND},
                 {"us", 1},
                 {"ns", 0},
                 {"s", G_TIME_SPAN_SECOND},
                 {"m", G_TIME_SPAN_MINUTE},
                 {"h", G_TIME_SPAN_HOUR},
                 {"d", G_TIME_SPAN_DAY},
                 {"w", 7 * G_TIME_SPAN_DAY},
                 {"M", 30 * G_TIME_SPAN_DAY},
                 {"y", YEAR}};
    for (gsize i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_str_has_prefix(*text, units[i].name)) {
            *text += strlen(units[i].name);
            return (double)units[i].span;
        }
    }
    return (double)G_TIME_SPAN_SECOND;
}

/* Such as "1m30s". */
static GTimeSpan parse_duration(const char *text)
{
    double total = 0;
    do {
        char *end = NULL;
        double number = g_ascii_strtod(text, &end);
        if (end == text || !(number >= 0))
            return RCLONE_USUAL_CACHE_TIME;
        text = end;
        total += number * take_unit(&text);
    } while (*text != '\0');
    return total < (double)LONGEST_CACHE_TIME ? (GTimeSpan)total : LONGEST_CACHE_TIME;
}

static GStrv read_words(const char *process, const char *name)
{
    g_autofree char *path = g_build_filename(process, name, NULL);
    g_autofree char *content = NULL;
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    gsize length = 0;
    g_file_get_contents(path, &content, &length, NULL);
    for (gsize start = 0; start < length; start += strlen(content + start) + 1)
        g_strv_builder_add(words, content + start);
    return g_strv_builder_end(words);
}

static gboolean serves(const char *process, GStrv words, const char *mount_point)
{
    g_autofree char *link = g_build_filename(process, "cwd", NULL);
    g_autofree char *folder = g_file_read_link(link, NULL);
    gboolean is_mount = FALSE;
    for (char **word = words; *word != NULL; word++) {
        g_autofree char *path = g_canonicalize_filename(*word, folder != NULL ? folder : "/");
        if (is_mount && g_str_equal(path, mount_point))
            return TRUE;
        is_mount |= g_str_equal(*word, "mount");
    }
    return FALSE;
}

static GTimeSpan find_setting(const char *process, GStrv words)
{
    const char *value = NULL;
    for (char **word = words; *word != NULL; word++) {
        if (g_str_equal(*word, FLAG))
            value = word[1];
        else if (g_str_has_prefix(*word, FLAG "="))
            value = *word + strlen(FLAG "=");
    }
    g_auto(GStrv) environment = value == NULL ? read_words(process, "environ") : NULL;
    if (value == NULL)
        value = g_environ_getenv(environment, VARIABLE);
    return value != NULL ? parse_duration(value) : RCLONE_USUAL_CACHE_TIME;
}

GTimeSpan rclone_find_cache_time(const char *proc, const char *mount_point)
{
    g_autoptr(GDir) processes = g_dir_open(proc, 0, NULL);
    GTimeSpan longest = -1;
    for (const char *id = NULL; processes != NULL && (id = g_dir_read_name(processes)) != NULL;) {
        g_autofree char *process = g_build_filename(proc, id, NULL);
        g_auto(GStrv) name = g_ascii_isdigit(*id) ? read_words(process, "comm") : NULL;
        if (name == NULL || g_strcmp0(name[0], "rclone\n") != 0)
            continue;
        g_auto(GStrv) words = read_words(process, "cmdline");
        GTimeSpan found = serves(process, words, mount_point) ? find_setting(process, words) : -1;
        longest = MAX(longest, found);
    }
    return longest >= 0 ? longest : RCLONE_USUAL_CACHE_TIME;
}
