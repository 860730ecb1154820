/* #include lines. Conditions are not evaluated: a header that might be wanted is wanted. */
#include <string.h>

#include "investigate/investigator.h"

#define BLANKS " \t"

/* The name in an #include line, or NULL. */
static char *parse_include(const char *line, gboolean *is_quoted)
{
    line += strspn(line, BLANKS);
    if (*line++ != '#')
        return NULL;
    line += strspn(line, BLANKS);
    if (!g_str_has_prefix(line, "include") && !g_str_has_prefix(line, "embed"))
        return NULL;
    line += strspn(line, "abcdefghijklmnopqrstuvwxyz_");
    line += strspn(line, BLANKS);
    if (*line != '"' && *line != '<')
        return NULL;
    *is_quoted = *line++ == '"';
    gsize length = strcspn(line, *is_quoted ? "\"\n" : ">\n");
    return line[length] == (*is_quoted ? '"' : '>') ? g_strndup(line, length) : NULL;
}

static void gather_include(Inquiry *inquiry, const char *folder, const char *name,
                           gboolean is_quoted, const GPtrArray *folders)
{
    if (is_quoted && inquiry_gather_file(inquiry, folder, name))
        return;
    for (guint i = 0; folders != NULL && i < folders->len; i++)
        if (inquiry_gather_file(inquiry, folders->pdata[i], name))
            return;
    /* Without the compiler's options, <time.h> must not find somebody's own time.h. */
    if (folders == NULL && (is_quoted || strchr(name, '/') != NULL))
        inquiry_gather_nearby(inquiry, name, "include");
}

void gather_c_includes(Inquiry *inquiry, const char *path, const GPtrArray *folders)
{
    g_autofree char *text = inquiry_read_text(inquiry, path, TEXT_MOST_BYTES);
    g_autofree char *folder = g_path_get_dirname(path);
    for (const char *line = text; line != NULL; line = strchr(line, '\n')) {
        line += *line == '\n';
        gboolean is_quoted = FALSE;
        g_autofree char *name = parse_include(line, &is_quoted);
        if (name != NULL)
            gather_include(inquiry, folder, name, is_quoted, folders);
    }
}

void investigate_c_includes(Inquiry *inquiry)
{
    gather_c_includes(inquiry, inquiry->path, NULL);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
}
