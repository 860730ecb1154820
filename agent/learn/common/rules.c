#include "config.h"

#include "learn/common/rules.h"

#include <fnmatch.h>
#include <glib/gi18n.h>
#include <limits.h>
#include <string.h>

#include "learn/common/names.h"

#define RULES_MAX 1000
#define WILDCARDS "*?[\\"

/* The kernel cuts a program's name to this. */
#define PROGRAM_NAME_BYTES 15

typedef enum {
    TOPIC_LEARNING,
    TOPIC_HOARDING,
    TOPIC_PROGRAMS,
    TOPIC_COUNT,
} Topic;

typedef struct {
    Ruling ruling;
    char *pattern;
    gsize fixed; /* bytes before the first wildcard */
} Rule;

struct Rules {
    GArray *by_topic[TOPIC_COUNT];
    GPtrArray *critical_paths;
    gboolean has_critical;
};

typedef struct {
    const char *word;
    Topic topic;
    const char *defaults;
} Keyword;

static const Keyword keywords[] = {
    [RULING_IGNORE] = {"ignore", TOPIC_LEARNING,
                       "/dev/pts /dev/null /dev/tty* /dev/*random /dev/zero /proc /sys .cache "
                       ".thumbnails .Trash .Trash-* /*/*/.local/share/Trash __pycache__ "
                       ".mypy_cache .pytest_cache .ruff_cache .ccache .DS_Store Thumbs.db @eaDir"},
    [RULING_LEARN] = {"learn", TOPIC_LEARNING, ""},
    [RULING_CRITICAL] = {"critical", TOPIC_HOARDING, ""},
    [RULING_ORDINARY] = {"ordinary", TOPIC_HOARDING,
                         ".git .hg .svn .bzr .jj .*[Cc]ache* [Cc]ache [Cc]aches *Cache .local .var "
                         ".venv .tox .npm .cargo "
                         ".rustup .gradle .m2 .mozilla .thunderbird .steam .wine .snapshot* .zfs "
                         ".stversions .deps .libs node_modules ._*"},
    [RULING_CRAWLER] = {"crawler", TOPIC_PROGRAMS,
                        "grep egrep fgrep rg ag ack ugrep du tar bsdtar zip 7z rsync rclone "
                        "nautilus nemo caja thunar Thunar dolphin pcmanfm*"},
    [RULING_BACKGROUND] = {"background", TOPIC_PROGRAMS,
                           "find fd fdfind xargs updatedb* baobab ncdu fdupes jdupes *thumbnail* "
                           "gdk-pixbuf-thumbnailer evince-thumbnailer papers-thumbnailer "
                           "totem-video-thumbnailer glycin-thumbnailer tumblerd tracker-* "
                           "localsearch* baloo* recollindex clamscan clamd borg restic kopia "
                           "duplicity deja-dup rdiff-backup rsnapshot syncthing unison"},
    [RULING_TRUST] = {"trust", TOPIC_PROGRAMS, ""},
};

static void add_rule(Rules *rules, Ruling ruling, const char *pattern)
{
    Rule rule = {ruling, g_strdup(pattern), strcspn(pattern, WILDCARDS)};
    g_array_append_val(rules->by_topic[keywords[ruling].topic], rule);
    rules->has_critical |= ruling == RULING_CRITICAL;
    if (ruling == RULING_CRITICAL && pattern[0] == '/' && pattern[rule.fixed] == '\0')
        g_ptr_array_insert(rules->critical_paths, (int)rules->critical_paths->len - 1,
                           rule.pattern);
}

static void rule_clear(gpointer rule)
{
    g_free(((Rule *)rule)->pattern);
}

Rules *rules_new_default(void)
{
    Rules *rules = g_atomic_rc_box_new0(Rules);
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++) {
        rules->by_topic[topic] = g_array_new(FALSE, FALSE, sizeof(Rule));
        g_array_set_clear_func(rules->by_topic[topic], rule_clear);
    }
    rules->critical_paths = g_ptr_array_new();
    g_ptr_array_add(rules->critical_paths, NULL);
    for (gsize ruling = RULING_IGNORE; ruling < G_N_ELEMENTS(keywords); ruling++) {
        g_auto(GStrv) patterns = g_strsplit(keywords[ruling].defaults, " ", -1);
        for (char **pattern = patterns; *pattern != NULL; pattern++)
            add_rule(rules, (Ruling)ruling, *pattern);
    }
    return rules;
}

static Ruling find_keyword(const char *word, gsize length)
{
    for (gsize ruling = RULING_IGNORE; ruling < G_N_ELEMENTS(keywords); ruling++)
        if (strlen(keywords[ruling].word) == length &&
            g_ascii_strncasecmp(keywords[ruling].word, word, length) == 0)
            return (Ruling)ruling;
    return RULING_NONE;
}

/* Takes off quotes and final slashes, in place. */
static char *trim_pattern(char *pattern)
{
    gsize length = strlen(g_strchug(pattern));
    if (length >= 2 && strchr("\"'", pattern[0]) != NULL && pattern[length - 1] == pattern[0]) {
        pattern++;
        length -= 2;
    }
    while (length > 0 && pattern[length - 1] == '/')
        length--;
    pattern[length] = '\0';
    return pattern;
}

/* Returns what is wrong with it, or NULL. */
static const char *parse_line(Rules *rules, char *line, const char *home)
{
    gsize word_length = strcspn(line, " \t");
    Ruling ruling = find_keyword(line, word_length);
    if (ruling == RULING_NONE)
        return _("A line starts with ignore, learn, critical, ordinary, crawler, background or "
                 "trust.");
    const char *given = trim_pattern(line + word_length);
    gboolean is_at_home = given[0] == '~' && (given[1] == '/' || given[1] == '\0');
    g_autofree char *pattern = is_at_home ? g_strconcat(home, given + 1, NULL) : g_strdup(given);
    gboolean has_slash = strchr(pattern, '/') != NULL;
    if (*pattern == '\0')
        return _("A name or a path must follow the first word.");
    if (strlen(pattern) >= PATH_MAX)
        return _("The path is too long.");
    if (has_slash && keywords[ruling].topic == TOPIC_PROGRAMS)
        return _("Name the program without its folder.");
    if (has_slash && pattern[0] != '/')
        return _("A path starts with / or ~/. A name has no slash in it.");
    add_rule(rules, ruling, pattern);
    return NULL;
}

Rules *rules_parse(const char *text, const char *home, RulesProblemFunc report, gpointer user_data)
{
    Rules *rules = rules_new_default();
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (guint i = 0, count = 0; lines[i] != NULL; i++) {
        char *line = g_strstrip(lines[i]);
        if (*line == '\0' || *line == '#')
            continue;
        if (++count > RULES_MAX) {
            report(i + 1, _("There are over 1,000 rules. The rest are skipped."), user_data);
            break;
        }
        const char *problem = parse_line(rules, line, home);
        if (problem != NULL)
            report(i + 1, problem, user_data);
    }
    return rules;
}

Rules *rules_ref(Rules *rules)
{
    return g_atomic_rc_box_acquire(rules);
}

static void rules_clear(gpointer data)
{
    Rules *rules = data;
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++)
        g_array_unref(rules->by_topic[topic]);
    g_ptr_array_unref(rules->critical_paths);
}

void rules_unref(Rules *rules)
{
    g_atomic_rc_box_release_full(rules, rules_clear);
}

/* Whether the rule matches `text`, or the part of it before a slash. */
static gboolean matches_start(const Rule *rule, const char *text)
{
    if (rule->fixed > 0 &&
        (*text != *rule->pattern || strncmp(text, rule->pattern, rule->fixed) != 0))
        return FALSE;
    if (rule->pattern[rule->fixed] == '\0')
        return text[rule->fixed] == '\0' || text[rule->fixed] == '/';
    return fnmatch(rule->pattern, text, FNM_PATHNAME | FNM_LEADING_DIR) == 0;
}

static gboolean matches_path(const Rule *rule, const char *path)
{
    /* Most paths fail here, which matters: every file that is opened comes by. */
    const char *wildcard = rule->pattern + rule->fixed;
    const char *last_name = names_last(rule->pattern);
    if (last_name > wildcard && strpbrk(last_name, WILDCARDS) == NULL &&
        strstr(path, last_name) == NULL)
        return FALSE;
    return matches_start(rule, path);
}

static gboolean matches_name(const Rule *rule, const char *path)
{
    for (const char *slash = path; slash != NULL; slash = strchr(slash + 1, '/'))
        if (matches_start(rule, slash + 1))
            return TRUE;
    return FALSE;
}

static Ruling rule_on_path(const GArray *rules, const char *path)
{
    if (path[0] != '/')
        return RULING_NONE;
    gboolean starts_a_name[UCHAR_MAX + 1] = {0};
    for (const char *slash = path; slash != NULL; slash = strchr(slash + 1, '/'))
        starts_a_name[(guchar)slash[1]] = TRUE;
    for (guint i = rules->len; i-- > 0;) {
        const Rule *rule = &g_array_index(rules, Rule, i);
        if (rule->pattern[0] == '/'
                ? matches_path(rule, path)
                : (rule->fixed == 0 || starts_a_name[(guchar)rule->pattern[0]]) &&
                      matches_name(rule, path))
            return rule->ruling;
    }
    return RULING_NONE;
}

Ruling rules_on_learning(const Rules *rules, const char *path)
{
    return rule_on_path(rules->by_topic[TOPIC_LEARNING], path);
}

Ruling rules_on_hoarding(const Rules *rules, const char *path)
{
    return rule_on_path(rules->by_topic[TOPIC_HOARDING], path);
}

Ruling rules_on_program(const Rules *rules, const char *program)
{
    const char *name = names_last(program);
    gboolean may_be_cut = strlen(name) == PROGRAM_NAME_BYTES;
    const GArray *list = rules->by_topic[TOPIC_PROGRAMS];
    for (guint i = list->len; i-- > 0;) {
        const Rule *rule = &g_array_index(list, Rule, i);
        if (matches_start(rule, name) || (may_be_cut && g_str_has_prefix(rule->pattern, name)))
            return rule->ruling;
    }
    return RULING_NONE;
}

gboolean rules_name_critical_files(const Rules *rules)
{
    return rules->has_critical;
}

const char *const *rules_critical_paths(const Rules *rules)
{
    return (const char *const *)rules->critical_paths->pdata;
}
