#include "config.h"

#include "cli/duration.h"

#include <glib/gi18n.h>
#include <math.h>

#include "cli/invocation.h"

#define LONGEST_US (3660 * G_TIME_SPAN_DAY)

static const struct {
    const char *name; /* any beginning of it will do */
    gint64 span_us;
} units[] = {
    {"seconds", G_TIME_SPAN_SECOND}, {"minutes", G_TIME_SPAN_MINUTE}, {"hours", G_TIME_SPAN_HOUR},
    {"days", G_TIME_SPAN_DAY},       {"weeks", 7 * G_TIME_SPAN_DAY},
};

gboolean duration_parse(const char *text, gint64 *span_us, GError **error)
{
    g_autofree char *plain = g_strdelimit(g_ascii_strdown(text, -1), ",", '.');
    char *unit = NULL;
    double count = g_ascii_strtod(plain, &unit);
    gboolean has_count = unit != plain && count >= 0;
    g_strstrip(unit);
    for (gsize i = 0; has_count && i < G_N_ELEMENTS(units); i++) {
        double seconds = round(count * (double)units[i].span_us / G_TIME_SPAN_SECOND);
        if ((*unit != '\0' || count == 0) && g_str_has_prefix(units[i].name, unit) &&
            seconds * G_TIME_SPAN_SECOND <= LONGEST_US) {
            *span_us = (gint64)seconds * G_TIME_SPAN_SECOND;
            return TRUE;
        }
    }
    g_autofree char *shown = g_utf8_make_valid(text, -1);
    return fail_usage(error, _("“%s” is not a length of time, such as 7d or 12h, up to ten years."),
                      shown);
}

char *duration_describe(gint64 span_us)
{
    if (span_us >= G_TIME_SPAN_DAY)
        /* Translators: a number of days. */
        return g_strdup_printf(_("%.4g d"), round((double)span_us * 10 / G_TIME_SPAN_DAY) / 10);
    if (span_us >= G_TIME_SPAN_HOUR)
        return g_strdup_printf(_("%.2g h"), (double)span_us / G_TIME_SPAN_HOUR);
    return g_strdup_printf(_("%.2g min"), (double)span_us / G_TIME_SPAN_MINUTE);
}
