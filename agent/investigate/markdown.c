/* A Markdown file needs its images, and is loosely related to what it links to. */
#include <string.h>

#include "investigate/investigator.h"

#define TARGET_MOST_BYTES 2048
#define TARGETS_MOST 5000

typedef struct {
    GPtrArray *images;
    GPtrArray *links;
} Targets;

static void blank_fenced_code(char *text)
{
    char fence = '\0';
    for (char *line = text; *line != '\0';) {
        gsize length = strcspn(line, "\n");
        const char *start = line + strspn(line, " ");
        gboolean is_fence = g_str_has_prefix(start, "```") || g_str_has_prefix(start, "~~~");
        if (is_fence && (fence == '\0' || fence == *start))
            fence = fence == '\0' ? *start : '\0';
        else if (fence != '\0')
            memset(line, ' ', length);
        line += length + (line[length] != '\0');
    }
}

static char *take_until(const char *start, const char *ends)
{
    gsize length = 0;
    while (length < TARGET_MOST_BYTES && strchr(ends, start[length]) == NULL)
        length++;
    return g_strndup(start, length);
}

/* Up to a title or the closing bracket. Spaces are let through, since people write them. */
static char *take_destination(const char *start)
{
    start += strspn(start, " \t");
    if (*start == '<')
        return take_until(start + 1, ">\n");
    char *target = take_until(start, "\"\n");
    int depth = 0;
    char *end = target;
    while (*end != '\0' && !g_str_has_prefix(end, " '") &&
           (depth += (*end == '(') - (*end == ')')) >= 0)
        end++;
    *end = '\0';
    return g_strchomp(target);
}

static gboolean looks_like_image(const char *target)
{
    static const char *const extensions[] = {".png", ".jpg",  ".jpeg", ".gif",
                                             ".svg", ".webp", ".avif", NULL};
    const char *dot = strrchr(target, '.');
    g_autofree char *extension = g_ascii_strdown(dot != NULL ? dot : "", -1);
    return g_strv_contains(extensions, extension);
}

static void add_target(Targets *targets, char *target, gboolean is_embedded)
{
    g_ptr_array_add(is_embedded || looks_like_image(target) ? targets->images : targets->links,
                    target);
}

static void find_targets(const char *text, Targets *targets)
{
    gboolean is_embedded = FALSE;
    for (const char *next = text;
         *next != '\0' && targets->images->len + targets->links->len < TARGETS_MOST; next++) {
        if (*next == '[')
            is_embedded = next > text && next[-1] == '!';
        if (next[0] == '[' && next[1] == '[')
            add_target(targets, g_strstrip(take_until(++next + 1, "[]|#\n")), is_embedded);
        else if (next[0] == ']' && (next[1] == '(' || next[1] == ':'))
            add_target(targets, take_destination(next + 2), is_embedded);
        else if (strncmp(next, "src=", 4) == 0 && (next[4] == '"' || next[4] == '\''))
            add_target(targets, take_until(next + 5, "\"'\n"), TRUE);
    }
}

static void gather_target(gpointer data, gpointer user_data)
{
    char *target = data;
    Inquiry *inquiry = user_data;
    if (strstr(target, "://") != NULL)
        return;
    target[strcspn(target, "#?")] = '\0';
    g_autofree char *decoded = g_uri_unescape_string(target, NULL);
    /* A site's or a vault's links start from its top, and may leave out the extension. */
    const char *name = decoded != NULL ? decoded : target;
    g_autofree char *note = g_strconcat(name + strspn(name, "/"), ".md", NULL);
    if (*name != '\0' && !inquiry_gather_file(inquiry, inquiry->folder, name) &&
        !inquiry_gather_nearby(inquiry, name + strspn(name, "/"), "attachments"))
        inquiry_gather_nearby(inquiry, note, NULL);
}

void investigate_markdown(Inquiry *inquiry)
{
    g_autofree char *text = inquiry_read_text(inquiry, inquiry->path, TEXT_MOST_BYTES);
    if (text == NULL)
        return;
    blank_fenced_code(text);
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) links = g_ptr_array_new_with_free_func(g_free);
    find_targets(text, &(Targets){images, links});
    g_ptr_array_foreach(images, gather_target, inquiry);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
    g_ptr_array_foreach(links, gather_target, inquiry);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_LINK, inquiry->path);
}
