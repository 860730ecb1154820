#include "config.h"

#include "app/link/wording.h"

#include <glib/gi18n.h>

#define MINUTE 60
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define MOST_NAMES 4

char *wording_size(guint64 bytes)
{
    return g_format_size_full(bytes, G_FORMAT_SIZE_IEC_UNITS);
}

char *wording_share(guint64 part_bytes, guint64 whole_bytes)
{
    g_autofree char *part = wording_size(part_bytes);
    g_autofree char *whole = wording_size(whole_bytes);
    /* Translators: two sizes, as in "1.2 GiB of 20.0 GiB". */
    return g_strdup_printf(_("%s of %s"), part, whole);
}

char *wording_files(guint64 count)
{
    return g_strdup_printf(ngettext("%'lu file", "%'lu files", count), (gulong)count);
}

char *wording_duration(guint64 seconds)
{
    gulong minutes = (seconds + MINUTE / 2) / MINUTE;
    gulong hours = (seconds + HOUR / 2) / HOUR;
    gulong days = (seconds + DAY / 2) / DAY;
    if (seconds < MINUTE)
        return g_strdup_printf(ngettext("%lu second", "%lu seconds", seconds), (gulong)seconds);
    if (minutes < 100)
        return g_strdup_printf(ngettext("%lu minute", "%lu minutes", minutes), minutes);
    if (hours < 48)
        return g_strdup_printf(ngettext("%lu hour", "%lu hours", hours), hours);
    return g_strdup_printf(ngettext("%lu day", "%lu days", days), days);
}

static gboolean is_same_day(GDateTime *one, GDateTime *other)
{
    return g_date_time_get_year(one) == g_date_time_get_year(other) &&
           g_date_time_get_day_of_year(one) == g_date_time_get_day_of_year(other);
}

char *wording_time(gint64 unix_time)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(unix_time);
    g_autoptr(GDateTime) today = g_date_time_new_now_local();
    g_autoptr(GDateTime) yesterday = g_date_time_add_days(today, -1);
    if (time == NULL)
        return g_strdup(_("Unknown date"));
    if (is_same_day(time, today))
        /* Translators: a strftime format. xgettext:no-c-format */
        return g_date_time_format(time, _("Today, %H:%M"));
    if (is_same_day(time, yesterday))
        /* Translators: a strftime format. xgettext:no-c-format */
        return g_date_time_format(time, _("Yesterday, %H:%M"));
    /* Translators: a strftime format. xgettext:no-c-format */
    return g_date_time_format(time, _("%-d %b %Y, %H:%M"));
}

char *wording_names(GVariant *names)
{
    gsize count = 0;
    g_autofree const char **strings = g_variant_get_strv(names, &count);
    if (count <= MOST_NAMES)
        return g_strjoinv(", ", (char **)strings);
    strings[MOST_NAMES] = NULL;
    g_autofree char *first = g_strjoinv(", ", (char **)strings);
    gulong rest = count - MOST_NAMES;
    /* Translators: some names, and how many are left out. */
    return g_strdup_printf(ngettext("%s and %lu more", "%s and %lu more", rest), first, rest);
}

void wording_append(char **line, const char *fact)
{
    if (fact == NULL || *fact == '\0')
        return;
    g_autofree char *before = *line;
    *line = before != NULL ? g_strconcat(before, " · ", fact, NULL) : g_strdup(fact);
}

void wording_take(char **line, char *fact)
{
    wording_append(line, fact);
    g_free(fact);
}

char *wording_stranded(gulong files)
{
    return g_strdup_printf(
        ngettext("%lu file of your work is waiting", "%lu files of your work are waiting", files),
        files);
}
