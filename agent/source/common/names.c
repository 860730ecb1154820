#include "source/common/names.h"

#include <string.h>

#include "observe/own-use.h"

#define TEMPORARY_SUFFIX ".tmp"
#define TAG_DIGITS 16

/*
 * What libfuse makes of a file that is deleted while it is open. It is in no profile, because it
 * lies on the server, where every kind of mount shows it.
 */
#define FUSE_LEFTOVER_PREFIX ".fuse_hidden"

char *name_make_temporary(void)
{
    return g_strdup_printf(OWN_NAME_PREFIX "%08x%08x" TEMPORARY_SUFFIX, g_random_int(),
                           g_random_int());
}

static gboolean is_tagged(const char *name, const char *prefix, const char *suffix)
{
    if (!g_str_has_prefix(name, prefix))
        return FALSE;
    const char *tag = name + strlen(prefix);
    return strspn(tag, "0123456789abcdef") == TAG_DIGITS && g_str_equal(tag + TAG_DIGITS, suffix);
}

gboolean name_is_temporary(const char *name)
{
    return is_tagged(name, OWN_NAME_PREFIX, TEMPORARY_SUFFIX) ||
           is_tagged(name, FUSE_LEFTOVER_PREFIX, "");
}

char *name_fold(const char *name)
{
    if (!g_utf8_validate(name, -1, NULL))
        return g_ascii_strdown(name, -1);
    g_autofree char *composed = g_utf8_normalize(name, -1, G_NORMALIZE_NFC);
    return g_utf8_casefold(composed, -1);
}
