/* A Markdown file needs its images, and is loosely related to what it links to. */
#include <string.h>

#include "investigate/investigator.h"
#include "investigate/markdown-targets.h"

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
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) links = g_ptr_array_new_with_free_func(g_free);
    markdown_find_targets(text, images, links);
    g_ptr_array_foreach(images, gather_target, inquiry);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
    g_ptr_array_foreach(links, gather_target, inquiry);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_LINK, inquiry->path);
}
