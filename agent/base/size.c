#include "config.h"

#include "base/size.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"

#define LARGEST_SIZE ((double)(G_GUINT64_CONSTANT(1) << 60))

static double unit_bytes(const char *prefix, const char *suffix)
{
    static const char prefixes[] = "kmgtp";
    if (*prefix == '\0')
        return 1;
    gsize power = strchr(prefixes, g_ascii_tolower(*prefix)) - prefixes + 1;
    return pow(g_ascii_strcasecmp(suffix, "b") == 0 ? 1000 : 1024, (double)power);
}

gboolean size_parse(const char *text, guint64 whole, guint64 *bytes, GError **error)
{
    g_autofree char *shown = path_display(text);
    g_autoptr(GRegex) pattern =
        g_regex_new("^\\s*([0-9]+(?:[.,][0-9]+)?|\\.[0-9]+)\\s*(?:(%)|([kmgtp])(ib?|b)?|b|bytes?)?"
                    "\\s*$",
                    G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_utf8_validate(text, -1, NULL) || !g_regex_match(pattern, text, 0, &match))
        return fail(error, HOARDER_ERROR_INVALID,
                    _("“%s” is not a size. Write it like 20G, 1.5 GiB, 500MB or 10%%."), shown);

    g_autofree char *digits = g_match_info_fetch(match, 1);
    g_autofree char *percent = g_match_info_fetch(match, 2);
    g_autofree char *prefix = g_match_info_fetch(match, 3);
    g_autofree char *suffix = g_match_info_fetch(match, 4);
    const char *comma = strchr(digits, ',');
    if (comma != NULL && strlen(comma + 1) == 3 && digits[0] != '0')
        return fail(error, HOARDER_ERROR_INVALID,
                    _("The comma in “%s” could mark thousands or decimals. Leave it out, or use a "
                      "point."),
                    shown);

    double number = g_ascii_strtod(g_strdelimit(digits, ",", '.'), NULL);
    gboolean is_share = g_strcmp0(percent, "%") == 0;
    double unit = is_share ? (double)whole / 100
                           : unit_bytes(prefix != NULL ? prefix : "", suffix != NULL ? suffix : "");
    if ((is_share && number > 100) || number * unit > LARGEST_SIZE)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("“%s” is more than the disk can hold. Choose a smaller size."), shown);
    if (!is_share && unit == 1 && number != floor(number))
        return fail(error, HOARDER_ERROR_INVALID,
                    _("“%s” is not a whole number of bytes. Add a unit, as in 1.5G."), shown);
    *bytes = (guint64)round(number * unit);
    return TRUE;
}
