#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "lab/traces/calls.h"

static gsize name_length(const char *text)
{
    return strspn(text, "abcdefghijklmnopqrstuvwxyz_?" DIGITS);
}

gboolean call_is_at(const char *text)
{
    return name_length(text) > 0 && text[name_length(text)] == '(';
}

gboolean call_is_fork(const char *text)
{
    const char *rest = text;
    if (!scan_word(&rest, "fork") && !scan_word(&rest, "vfork") && !scan_word(&rest, "clone3"))
        scan_word(&rest, "clone");
    return rest != text && (*rest == '(' || *rest == '\0');
}

/* Returns the closing character, or the end of the text. */
static char *skip_quoted(char *text, char end)
{
    for (text++; *text != '\0' && *text != end; text++)
        text += *text == '\\' && text[1] != '\0';
    return text;
}

/* Returns the comma or bracket that ends an argument, or the end of the text. */
static char *skip_argument(char *text)
{
    guint depth = 0;
    for (char *next = text; *next != '\0'; next++) {
        /* strace -y writes 3</path>, and a shift is 1<<5. */
        if (*next == '"' || (*next == '<' && next[1] == '/')) {
            next = skip_quoted(next, *next == '"' ? '"' : '>');
            if (*next == '\0')
                return next;
        } else if (strchr("([{", *next) != NULL) {
            depth++;
        } else if (depth == 0 && (*next == ',' || *next == ')')) {
            return next;
        } else if (depth > 0 && strchr(")]}", *next) != NULL) {
            depth--;
        }
    }
    return text + strlen(text);
}

gboolean call_parse(char *text, Call *call, GError **error)
{
    if (!call_is_at(text))
        return fail_value(error, _("“%s” is not a system call."), text);
    char *next = text + name_length(text);
    for (guint i = 0; i < CALL_MAX_ARGUMENTS; i++)
        call->arguments[i] = next;
    call->name = text;
    call->result = -1;
    call->size = ACCESS_SIZE_UNKNOWN;
    for (guint i = 0; *next != ')'; i++) {
        *next++ = '\0';
        if (i < CALL_MAX_ARGUMENTS)
            call->arguments[i] = next + strspn(next, " ");
        next = skip_argument(next);
        if (*next == '\0')
            return fail_value(error, _("The call to “%s” is cut short."), call->name);
    }
    *next++ = '\0';
    const char *result = next + strspn(next, " \t");
    if (scan_word(&result, "= "))
        scan_number(&result, G_MAXINT, &call->result);
    call->result_note = next + (result - next);
    return TRUE;
}

static char read_escape(const char **text)
{
    const char *letters = "abfnrtv";
    const char *letter = strchr(letters, **text);
    int value = 0;
    if (letter != NULL) {
        (*text)++;
        return "\a\b\f\n\r\t\v"[letter - letters];
    }
    if (scan_word(text, "x")) {
        for (guint i = 0; i < 2 && g_ascii_isxdigit(**text); i++)
            value = value * 16 + g_ascii_xdigit_value(*(*text)++);
        return (char)value;
    }
    if (**text < '0' || **text > '7')
        return *(*text)++;
    for (guint i = 0; i < 3 && **text >= '0' && **text <= '7'; i++)
        value = value * 8 + *(*text)++ - '0';
    return (char)value;
}

char *call_unquote(const char *text, char end)
{
    g_autoptr(GString) bytes = g_string_new(NULL);
    while (*text != '\0' && *text != end) {
        char byte = *text++;
        g_string_append_c(bytes, byte == '\\' && *text != '\0' ? read_escape(&text) : byte);
    }
    return *text == end ? g_string_free(g_steal_pointer(&bytes), FALSE) : NULL;
}
