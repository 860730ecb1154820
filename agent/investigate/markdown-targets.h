/* What a Markdown text embeds and links to. Any thread. */
#pragma once

#include <glib.h>

/* Appends new strings, as they are spelled in the text. Overwrites the fenced code in `text`. */
void markdown_find_targets(char *text, GPtrArray *images, GPtrArray *links);
