#include "investigate/markdown-targets.h"

#include <md4c.h>
#include <string.h>

#define TARGET_MOST_BYTES 2048
#define TARGETS_MOST 5000

/*
 * md4c takes quadratic time on some texts, such as a long paragraph of bracketed lines, and cannot
 * be interrupted there. A longer text gets only the lenient search.
 */
#define PARSED_MOST_BYTES (128 << 10)

typedef struct {
    char *text;
    gsize length;
    GPtrArray *images;
    GPtrArray *links;
    GHashTable *seen;   /* target → the one of those two that has it */
    const char *parsed; /* the copy of the text that md4c reads */
    gboolean is_in_code;
} Search;

static gboolean looks_like_image(const char *target)
{
    static const char *const extensions[] = {".png", ".jpg",  ".jpeg", ".gif",
                                             ".svg", ".webp", ".avif", NULL};
    const char *dot = strrchr(target, '.');
    g_autofree char *extension = g_ascii_strdown(dot != NULL ? dot : "", -1);
    return g_strv_contains(extensions, extension);
}

/* Takes `target`. An image is not listed again as a link. */
static void add_target(Search *search, char *target, gboolean is_embedded)
{
    GPtrArray *list = is_embedded || looks_like_image(target) ? search->images : search->links;
    const GPtrArray *earlier = g_hash_table_lookup(search->seen, target);
    if (earlier == list || earlier == search->images ||
        search->images->len + search->links->len >= TARGETS_MOST) {
        g_free(target);
        return;
    }
    g_hash_table_insert(search->seen, target, list);
    g_ptr_array_add(list, target);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    ((Search *)data)->is_in_code = type == MD_BLOCK_CODE;
    return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    ((Search *)data)->is_in_code = FALSE;
    return 0;
}

static int enter_span(MD_SPANTYPE type, void *detail, void *data)
{
    Search *search = data;
    if (type != MD_SPAN_A && type != MD_SPAN_IMG)
        return 0;
    const MD_ATTRIBUTE *target = type == MD_SPAN_A ? &((MD_SPAN_A_DETAIL *)detail)->href
                                                   : &((MD_SPAN_IMG_DETAIL *)detail)->src;
    if (target->size > 0)
        add_target(search, g_strndup(target->text, MIN(target->size, TARGET_MOST_BYTES)),
                   type == MD_SPAN_IMG);
    return 0;
}

static int leave_span(MD_SPANTYPE type, void *detail, void *data)
{
    return 0;
}

/* A line of code points into the text; the line ends and indents that md4c adds do not. */
static int blank_code(MD_TEXTTYPE type, const MD_CHAR *piece, MD_SIZE size, void *data)
{
    Search *search = data;
    guintptr offset = (guintptr)piece - (guintptr)search->parsed;
    if (search->is_in_code && offset < search->length)
        memset(search->text + offset, ' ', size);
    return 0;
}

/* People indent images, and put links inside HTML, so only fences mark code. */
static void search_commonmark(Search *search)
{
    static const MD_PARSER parser = {
        .flags = MD_FLAG_NOINDENTEDCODEBLOCKS | MD_FLAG_NOHTML,
        .enter_block = enter_block,
        .leave_block = leave_block,
        .enter_span = enter_span,
        .leave_span = leave_span,
        .text = blank_code,
    };
    g_autofree char *copy = g_strdup(search->text);
    search->parsed = copy;
    md_parse(copy, search->length, &parser, search);
    search->parsed = NULL;
}

static char *take_until(const char *start, const char *ends)
{
    gsize length = 0;
    while (length < TARGET_MOST_BYTES && strchr(ends, start[length]) == NULL)
        length++;
    return g_strndup(start, length);
}

/* Up to a title or the closing bracket. */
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

/*
 * For what CommonMark takes as plain text, or drops: wiki links, destinations with spaces,
 * definitions that nothing refers to, and the src of a tag or a shortcode.
 */
static void search_leniently(Search *search)
{
    gboolean is_embedded = FALSE;
    guint found = 0;
    for (const char *next = search->text; *next != '\0' && found < TARGETS_MOST; next++) {
        if (*next == '[')
            is_embedded = next > search->text && next[-1] == '!';
        if (next[0] == '[' && next[1] == '[')
            add_target(search, g_strstrip(take_until(++next + 1, "[]|#\n")), is_embedded);
        else if (next[0] == ']' && (next[1] == '(' || next[1] == ':'))
            add_target(search, take_destination(next + 2), is_embedded);
        else if (strncmp(next, "src=", 4) == 0 && (next[4] == '"' || next[4] == '\''))
            add_target(search, take_until(next + 5, "\"'\n"), TRUE);
        else
            continue;
        found++;
    }
}

void markdown_find_targets(char *text, GPtrArray *images, GPtrArray *links)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    Search search = {.length = strlen(text), .images = images, .links = links, .seen = seen};
    search.text = text;
    if (search.length <= PARSED_MOST_BYTES)
        search_commonmark(&search);
    search_leniently(&search);
}
