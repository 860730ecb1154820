/* What a LaTeX file reads: inputs, graphics, bibliographies, and packages of its own. */
#include <string.h>

#include "base/path.h"
#include "investigate/investigator.h"

#define ARGUMENT_MOST_BYTES 4096
#define GRAPHICS ".pdf .png .jpg .jpeg .eps .PDF .PNG .JPG"
#define GRAPHICS_FOLDERS_MOST 16

typedef struct {
    const char *name;
    const char *extensions; /* to try where the name is given without one */
    enum {
        TAKES_FILE,
        TAKES_LIST,
        TAKES_FOLDER_AND_FILE,
        TAKES_WORD_AND_FILE
    } form;
} Macro;

static const Macro macros[] = {
    {"input", ".tex"},
    {"include", ".tex"},
    {"InputIfFileExists", ".tex"},
    {"subfile", ".tex"},
    {"includestandalone", ".tex"},
    {"import", ".tex", TAKES_FOLDER_AND_FILE},
    {"subimport", ".tex", TAKES_FOLDER_AND_FILE},
    {"includegraphics", GRAPHICS},
    {"includepdf", ".pdf"},
    {"includesvg", ".svg"},
    {"lstinputlisting", ""},
    {"verbatiminput", ""},
    {"inputminted", "", TAKES_WORD_AND_FILE},
    {"addbibresource", ".bib"},
    {"bibliography", ".bib", TAKES_LIST},
    {"bibliographystyle", ".bst"},
    {"documentclass", ".cls"},
    {"LoadClass", ".cls"},
    {"usepackage", ".sty", TAKES_LIST},
    {"RequirePackage", ".sty", TAKES_LIST},
};

static void blank_comments(char *text)
{
    for (; *text != '\0'; text++) {
        if (text[0] == '\\' && text[1] != '\0')
            text++;
        else if (*text == '%')
            memset(text, ' ', strcspn(text, "\n"));
    }
}

/* What lies between `open` and its partner, if that comes next. Moves the cursor past it. */
static char *take_group(const char **cursor, char open, char close)
{
    const char *start = *cursor + strspn(*cursor, " \t\n*");
    int depth = 0;
    for (const char *next = start; *start == open && *next != '\0'; next++) {
        depth += (*next == open) - (*next == close);
        if (depth == 0) {
            *cursor = next + 1;
            return g_strndup(start + 1, next - start - 1);
        }
        if (next - start > ARGUMENT_MOST_BYTES)
            break;
    }
    return NULL;
}

static char *take_argument(const char **cursor)
{
    g_free(take_group(cursor, '<', '>'));
    for (char *options; (options = take_group(cursor, '[', ']')) != NULL;)
        g_free(options);
    return take_group(cursor, '{', '}');
}

/* Names start from the main file's folder, which for a chapter is one above. */
static gboolean gather_in(Inquiry *inquiry, const char *folder, const char *name,
                          const char *extensions)
{
    g_autofree char *stem = path_join(folder, name);
    g_auto(GStrv) endings = g_strsplit(extensions, " ", -1);
    for (char **ending = endings; *ending != NULL; ending++) {
        g_autofree char *full = g_strconcat(stem, *ending, NULL);
        if (inquiry_gather_nearby(inquiry, full, NULL))
            return TRUE;
    }
    return (strchr(name, '.') != NULL || *extensions == '\0') &&
           inquiry_gather_nearby(inquiry, stem, NULL);
}

static void gather_name(Inquiry *inquiry, const Macro *macro, char *name, const GPtrArray *folders)
{
    /* {{plot.v2}.pdf} and {"my plot"} protect a name from TeX. */
    char *kept = g_strstrip(name);
    for (const char *next = name; *next != '\0'; next++)
        if (strchr("{}\"", *next) == NULL)
            *kept++ = *next;
    *kept = '\0';
    gboolean is_found = *name == '\0' || gather_in(inquiry, "", name, macro->extensions);
    for (guint i = 0; !is_found && strcmp(macro->extensions, GRAPHICS) == 0 && i < folders->len;
         i++)
        is_found = gather_in(inquiry, folders->pdata[i], name, macro->extensions);
}

static void read_macro(Inquiry *inquiry, const Macro *macro, const char **cursor,
                       const GPtrArray *folders)
{
    g_autofree char *first = take_argument(cursor);
    if (first == NULL && strcmp(macro->name, "input") == 0 && **cursor == ' ')
        first = g_strndup(*cursor + 1, MIN(strcspn(*cursor + 1, " \t\n\\}"), ARGUMENT_MOST_BYTES));
    if (first == NULL)
        return;
    if (macro->form == TAKES_FILE) {
        gather_name(inquiry, macro, first, folders);
    } else if (macro->form == TAKES_LIST) {
        for (char *rest = first; rest != NULL;)
            gather_name(inquiry, macro, strsep(&rest, ","), folders);
    } else {
        g_autofree char *second = take_argument(cursor);
        g_autofree char *name =
            path_join(macro->form == TAKES_FOLDER_AND_FILE ? first : "", second ? second : "");
        gather_name(inquiry, macro, name, folders);
    }
}

static void read_graphics_path(const char *text, GPtrArray *folders)
{
    static const char macro[] = "\\graphicspath";
    const char *cursor = text != NULL ? strstr(text, macro) : NULL;
    if (cursor == NULL)
        return;
    cursor += strlen(macro);
    g_autofree char *list = take_argument(&cursor);
    cursor = list != NULL ? list : "";
    for (char *folder; folders->len < GRAPHICS_FOLDERS_MOST && (folder = take_argument(&cursor));)
        g_ptr_array_add(folders, folder);
}

void investigate_latex(Inquiry *inquiry)
{
    g_autofree char *text = inquiry_read_text(inquiry, inquiry->path, TEXT_MOST_BYTES);
    if (text == NULL)
        return;
    blank_comments(text);
    g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
    read_graphics_path(text, folders);
    /* A chapter goes by the \graphicspath of a main file that is not known here. */
    static const char *const usual[] = {"figures", "figs",     "fig",  "images",
                                        "img",     "graphics", "plots"};
    for (gsize i = 0; i < G_N_ELEMENTS(usual); i++)
        g_ptr_array_add(folders, g_strdup(usual[i]));

    for (const char *cursor = text; (cursor = strchr(cursor, '\\')) != NULL;) {
        const char *name = ++cursor;
        while (g_ascii_isalpha(*cursor))
            cursor++;
        gsize length = cursor - name;
        cursor += length == 0 && *cursor != '\0';
        for (gsize i = 0; i < G_N_ELEMENTS(macros); i++)
            if (strlen(macros[i].name) == length && strncmp(macros[i].name, name, length) == 0)
                read_macro(inquiry, &macros[i], &cursor, folders);
    }
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
}
