#include "config.h"

#include "lab/traces/coda.h"

#include <glib/gi18n.h>
#include <string.h>

#include "lab/traces/sink.h"

#define BLANKS " \t"
#define DEFAULT_PRIORITY 10
#define TOP_PRIORITY 1000

typedef enum {
    ADD,
    MODIFY,
    DELETE,
    CLEAR,
    LIST,
    WALK,
    VERIFY,
    ON,
    OFF,
    NOT_A_VERB
} Verb;

typedef struct {
    GPtrArray *entries; /* a deleted one has priority 0 */
    GHashTable *by_path;
} Profile;

/* Verbs may be cut to their first letter. Leaves `*text` at what follows. */
static Verb scan_verb(const char **text)
{
    const char *const names[] = {"add",  "modify", "delete", "clear", "list",
                                 "walk", "verify", "on",     "off"};
    gsize length = strcspn(*text, BLANKS);
    Verb verb = 0;
    while (verb < NOT_A_VERB && ((length != 1 && length != strlen(names[verb])) ||
                                 g_ascii_strncasecmp(*text, names[verb], length) != 0))
        verb++;
    *text += length + strspn(*text + length, BLANKS);
    return verb;
}

gboolean coda_recognises(const char *first_line)
{
    const char *rest = first_line;
    Verb verb = scan_verb(&rest);
    return verb == CLEAR || (verb <= DELETE && *rest != '\0');
}

static gboolean looks_like_attributes(const char *word)
{
    return (g_ascii_isdigit(*word) && strpbrk(word, "/.") == NULL) ||
           word[strspn(word, "cdCD+:" DIGITS)] == '\0';
}

static gboolean read_attributes(const char *text, CodaEntry *entry, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    const char *next = lower;
    do {
        gint64 priority = 0;
        if (*next == 'c' || *next == 'd') {
            entry->reach = *next++ == 'c' ? CODA_CHILDREN : CODA_DESCENDANTS;
            scan_word(&next, "+");
        } else if (scan_number(&next, TOP_PRIORITY, &priority) && priority > 0) {
            entry->priority = (guint)priority;
        } else {
            next = text;
            break;
        }
    } while (scan_word(&next, ":"));
    return *next == '\0' ||
           fail_value(
               error,
               _("“%s” is not a priority from 1 to 1000, or c, c+, d or d+, joined by colons."),
               text);
}

static void entry_free(gpointer data)
{
    CodaEntry *entry = data;
    g_free(entry->path);
    g_free(entry);
}

/* Coda's paths hold no spaces. Here they may, with quotes or without. */
static gboolean read_operands(char *text, Verb verb, CodaEntry *entry, GError **error)
{
    char *last = g_strchomp(text) + strlen(text);
    while (last > text && strchr(BLANKS, last[-1]) == NULL)
        last--;
    if (verb != DELETE && last > text && looks_like_attributes(last)) {
        if (!read_attributes(last, entry, error))
            return FALSE;
        *last = '\0';
    }
    gsize length = strlen(g_strchomp(text));
    if (length >= 2 && *text == '"' && text[length - 1] == '"') {
        text[length - 1] = '\0';
        text++;
    }
    entry->path = text;
    return (*text != '\0' && length <= TRACE_MAX_PATH) ||
           fail(error, HOARDER_ERROR_INVALID, _("The command needs a path of at most %d bytes."),
                TRACE_MAX_PATH);
}

static gboolean carry_out(Profile *profile, char *line, GError **error)
{
    const char *rest = line;
    Verb verb = scan_verb(&rest);
    if (verb == NOT_A_VERB)
        return fail_value(error, _("“%s” is not a command of a Coda hoard profile."), line);
    if (verb == CLEAR) {
        g_hash_table_remove_all(profile->by_path);
        g_ptr_array_set_size(profile->entries, 0);
    }
    if (verb > DELETE)
        return TRUE;

    CodaEntry given = {.priority = verb == DELETE ? 0 : DEFAULT_PRIORITY};
    if (!read_operands(line + (rest - line), verb, &given, error))
        return FALSE;
    CodaEntry *entry = g_hash_table_lookup(profile->by_path, given.path);
    if (entry == NULL) {
        if (profile->entries->len >= CODA_MAX_ENTRIES)
            return fail(error, HOARDER_ERROR_INVALID, _("A profile may name at most %d paths."),
                        CODA_MAX_ENTRIES);
        entry = g_new0(CodaEntry, 1);
        entry->path = g_strdup(given.path);
        g_ptr_array_add(profile->entries, entry);
        g_hash_table_insert(profile->by_path, entry->path, entry);
    }
    entry->priority = given.priority;
    entry->reach = given.reach;
    return TRUE;
}

GPtrArray *coda_read(Lines *lines, GError **error)
{
    g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func(entry_free);
    g_autoptr(GHashTable) by_path = g_hash_table_new(g_str_hash, g_str_equal);
    Profile profile = {entries, by_path};
    GError *cause = NULL;
    for (char *line; cause == NULL && (line = lines_next(lines, &cause)) != NULL;)
        if (!carry_out(&profile, g_strchug(line), &cause))
            lines_blame(lines, &cause);
    if (cause != NULL) {
        g_propagate_error(error, cause);
        return NULL;
    }
    GPtrArray *standing = g_ptr_array_new_with_free_func(entry_free);
    for (guint i = 0; i < entries->len; i++) {
        CodaEntry *entry = entries->pdata[i];
        if (entry->priority > 0) {
            g_ptr_array_add(standing, g_memdup2(entry, sizeof *entry));
            entry->path = NULL;
        }
    }
    return standing;
}
