/*
 * The files that a Makefile's rules and includes name, and those in a compiler's .d file. Plain
 * variables are expanded. Functions, $(shell) among them, and != give nothing, and recipes are
 * passed over.
 */
#include <string.h>

#include "investigate/investigator.h"

#define BLANKS " \t"
#define NESTING_MOST 16

/* Variables that each double the last would otherwise fill the memory. */
#define EXPANSION_MOST_STEPS (4 << 20)

typedef struct {
    GHashTable *variables; /* name → GString */
    GPtrArray *lists;      /* of files, unexpanded: a variable may be set after its use */
    gsize steps;
} Makefile;

/* Past the reference that starts at `dollar`. */
static const char *skip_reference(const char *dollar)
{
    if (dollar[1] != '(' && dollar[1] != '{')
        return dollar + 1 + (dollar[1] != '\0');
    int depth = 0;
    for (const char *next = dollar + 1;; next++) {
        depth += (*next == '(' || *next == '{') - (*next == ')' || *next == '}');
        if (depth == 0 || *next == '\0')
            return next + (*next != '\0');
    }
}

static void expand(Makefile *makefile, const char *text, GString *result, int depth)
{
    while (*text != '\0' && makefile->steps++ < EXPANSION_MOST_STEPS) {
        if (*text != '$') {
            g_string_append_c(result, *text++);
            continue;
        }
        const char *end = skip_reference(text);
        makefile->steps += end - text;
        g_autofree char *name =
            end - text > 3 ? g_strndup(text + 2, end - text - 3) : g_strndup(text + 1, 1);
        /* $(SOURCES:.c=.o) stands for what is made of the sources. */
        name[strcspn(name, ":")] = '\0';
        const GString *value = g_hash_table_lookup(makefile->variables, name);
        if (value != NULL && depth < NESTING_MOST)
            expand(makefile, value->str, result, depth + 1);
        else
            g_string_append_c(result, '$'); /* so that the word names no file */
        text = end;
    }
}

static void string_free(gpointer string)
{
    g_string_free(string, TRUE);
}

static void assign(Makefile *makefile, char *line, char *equals)
{
    char flavour = equals > line ? equals[-1] : '\0';
    *equals = '\0';
    g_strchomp(g_strdelimit(line, ":+?!\t", ' '));
    const char *name = strrchr(line, ' ') != NULL ? strrchr(line, ' ') + 1 : line;
    GString *earlier = g_hash_table_lookup(makefile->variables, name);
    if (flavour == '!' || (flavour == '?' && earlier != NULL))
        return;
    GString *value = g_string_new(NULL);
    if (flavour == ':')
        expand(makefile, g_strstrip(equals + 1), value, 0);
    else
        g_string_append(value, g_strstrip(equals + 1));
    if (flavour == '+' && earlier != NULL) {
        g_string_append(g_string_append_c(earlier, ' '), value->str);
        string_free(value);
    } else {
        g_hash_table_insert(makefile->variables, g_strdup(name), value);
    }
}

static char *find_separator(char *line)
{
    while (*line != '\0' && *line != ':' && *line != '=')
        line = *line == '$' ? (char *)skip_reference(line) : line + 1;
    return line;
}

static void read_line(Makefile *makefile, char *line)
{
    if (line[0] == '\t')
        return;
    line[strcspn(line, "#")] = '\0';
    line += strspn(line, BLANKS);
    char *separator = find_separator(line);
    char *after = separator + strspn(separator, ":");
    if (*after == '=') {
        assign(makefile, line, after);
    } else if (*separator == ':') {
        after[strcspn(after, ";")] = '\0';
        g_ptr_array_add(makefile->lists, after);
    } else if (g_str_has_prefix(line + (*line == '-' || *line == 's'), "include ")) {
        g_ptr_array_add(makefile->lists, strchr(line, ' '));
    }
}

static void gather_word(Inquiry *inquiry, const char *word)
{
    if (strpbrk(word, "$%") != NULL)
        return;
    /* A .d file's paths start where the compiler ran, which is often a folder above. */
    if (g_str_has_suffix(inquiry->path, ".d"))
        inquiry_gather_nearby(inquiry, word, NULL);
    else
        inquiry_gather_file(inquiry, inquiry->folder, word);
    /* Make's own rules build an object from the source beside it. */
    static const char *const sources[] = {"c", "cc", "cpp"};
    for (gsize i = 0; g_str_has_suffix(word, ".o") && i < G_N_ELEMENTS(sources); i++) {
        g_autofree char *source =
            g_strdup_printf("%.*s%s", (int)strlen(word) - 1, word, sources[i]);
        inquiry_gather_file(inquiry, inquiry->folder, source);
    }
}

static void gather_words(Inquiry *inquiry, const char *text)
{
    g_autoptr(GString) word = g_string_new(NULL);
    for (;; text++) {
        if (text[0] == '\\' && text[1] == ' ') {
            g_string_append_c(word, *++text);
        } else if (strchr(BLANKS "|", *text) == NULL) {
            g_string_append_c(word, *text);
        } else if (word->len > 0) {
            gather_word(inquiry, word->str);
            g_string_truncate(word, 0);
        }
        if (*text == '\0')
            return;
    }
}

void investigate_makefile(Inquiry *inquiry)
{
    g_autofree char *text = inquiry_read_text(inquiry, inquiry->path, TEXT_MOST_BYTES);
    if (text == NULL)
        return;
    for (char *joint = text; (joint = strstr(joint, "\\\n")) != NULL;)
        joint[0] = joint[1] = ' ';

    g_autoptr(GHashTable) variables =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, string_free);
    g_autoptr(GPtrArray) lists = g_ptr_array_new();
    Makefile makefile = {variables, lists, 0};
    for (char *rest = text; rest != NULL;)
        read_line(&makefile, strsep(&rest, "\n"));
    for (guint i = 0; i < lists->len; i++) {
        g_autoptr(GString) words = g_string_new(NULL);
        expand(&makefile, lists->pdata[i], words, 0);
        gather_words(inquiry, words->str);
    }
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
}
