#include "source/kinds/rclone-settings.h"

#include <string.h>

typedef struct {
    const char *flag;
    const char *variable;
    GTimeSpan usual;
} Setting;

static const Setting dir_cache_time = {"--dir-cache-time", "RCLONE_DIR_CACHE_TIME",
                                       5 * G_TIME_SPAN_MINUTE};
static const Setting attr_timeout = {"--attr-timeout", "RCLONE_ATTR_TIMEOUT", G_TIME_SPAN_SECOND};

#define YEAR (365 * G_TIME_SPAN_DAY)
#define LONGEST_TIME (100 * YEAR)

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
static GTimeSpan parse_duration(const char *text, GTimeSpan fallback)
{
    double total = 0;
    do {
        char *end = NULL;
        double number = g_ascii_strtod(text, &end);
        if (end == text || !(number >= 0))
            return fallback;
        text = end;
        total += number * take_unit(&text);
    } while (*text != '\0');
    return total < (double)LONGEST_TIME ? (GTimeSpan)total : LONGEST_TIME;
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

static GTimeSpan find_setting(const char *process, GStrv words, const Setting *setting)
{
    const char *value = NULL;
    for (char **word = words; *word != NULL; word++) {
        if (g_str_equal(*word, setting->flag))
            value = word[1];
        else if (g_str_has_prefix(*word, setting->flag) && (*word)[strlen(setting->flag)] == '=')
            value = *word + strlen(setting->flag) + 1;
    }
    g_auto(GStrv) environment = value == NULL ? read_words(process, "environ") : NULL;
    if (value == NULL)
        value = g_environ_getenv(environment, setting->variable);
    return value != NULL ? parse_duration(value, setting->usual) : setting->usual;
}

RcloneTimes rclone_find_times(const char *proc, const char *mount_point)
{
    g_autoptr(GDir) processes = g_dir_open(proc, 0, NULL);
    for (const char *id = NULL; processes != NULL && (id = g_dir_read_name(processes)) != NULL;) {
        g_autofree char *process = g_build_filename(proc, id, NULL);
        g_auto(GStrv) name = g_ascii_isdigit(*id) ? read_words(process, "comm") : NULL;
        if (name == NULL || g_strcmp0(name[0], "rclone\n") != 0)
            continue;
        g_auto(GStrv) words = read_words(process, "cmdline");
        if (serves(process, words, mount_point))
            return (RcloneTimes){find_setting(process, words, &dir_cache_time),
                                 find_setting(process, words, &attr_timeout)};
    }
    return (RcloneTimes){dir_cache_time.usual, attr_timeout.usual};
}
