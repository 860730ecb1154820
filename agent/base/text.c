#include "base/text.h"

#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"

/* Without a mark, UTF-16 shows by the NUL beside its first letter. */
static const char *utf16_flavour(const guchar *data, gsize length)
{
    if (length < 2)
        return NULL;
    if ((data[0] == 0xff && data[1] == 0xfe) || (data[0] != 0 && data[1] == 0))
        return "UTF-16LE";
    if ((data[0] == 0xfe && data[1] == 0xff) || (data[0] == 0 && data[1] != 0))
        return "UTF-16BE";
    return NULL;
}

char *text_decode(const char *data, gsize length)
{
    const char *flavour = utf16_flavour((const guchar *)data, length);
    g_autofree char *converted = NULL;
    if (flavour != NULL) {
        data = converted = g_convert(data, (gssize)length, "UTF-8", flavour, NULL, &length, NULL);
        if (converted == NULL)
            return NULL;
    }
    if (length > 0 && memchr(data, '\0', length) != NULL)
        return NULL;

    gsize mark = strlen(UTF8_MARK);
    GString *text = g_string_sized_new(length);
    for (gsize i = length >= mark && memcmp(data, UTF8_MARK, mark) == 0 ? mark : 0; i < length;
         i++) {
        if (data[i] != '\r')
            g_string_append_c(text, data[i]);
        else if (i + 1 == length || data[i + 1] != '\n')
            g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}
