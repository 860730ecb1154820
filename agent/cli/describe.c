#include "config.h"

#include "cli/describe.h"

#include <glib/gi18n.h>

#include "base/path.h"

guint64 field_count(GVariant *record, const char *key)
{
    guint64 count = 0;
    g_variant_lookup(record, key, "t", &count);
    return count;
}

gboolean field_flag(GVariant *record, const char *key)
{
    gboolean flag = FALSE;
    g_variant_lookup(record, key, "b", &flag);
    return flag;
}

gboolean field_equals(GVariant *record, const char *key, const char *text)
{
    g_autofree char *value = describe_text(record, key);
    return g_str_equal(value, text);
}

GVariant *field_list(GVariant *record, const char *key)
{
    GVariant *list = g_variant_lookup_value(record, key, G_VARIANT_TYPE_ARRAY);
    return list != NULL ? list : g_variant_ref_sink(g_variant_new_strv(NULL, 0));
}

char *describe_text(GVariant *record, const char *key)
{
    const char *text = "";
    if (!g_variant_lookup(record, key, "&s", &text))
        g_variant_lookup(record, key, "^&ay", &text);
    return path_display(text);
}

char *describe_bytes(guint64 bytes)
{
    /* Binary units, so that a budget of 20G reads back as 20 GiB. */
    return g_format_size_full(bytes, G_FORMAT_SIZE_IEC_UNITS);
}

char *describe_size(GVariant *record, const char *key)
{
    return describe_bytes(field_count(record, key));
}

char *describe_count(GVariant *record, const char *key)
{
    return g_strdup_printf("%" G_GUINT64_FORMAT, field_count(record, key));
}

char *describe_time(GVariant *record, const char *key)
{
    gint64 seconds = 0;
    g_variant_lookup(record, key, "x", &seconds);
    g_autoptr(GDateTime) time = seconds > 0 ? g_date_time_new_from_unix_local(seconds) : NULL;
    return time != NULL ? g_date_time_format(time, "%F %R") : g_strdup(_("never"));
}

const char *describe_coverage(GVariant *record, const char *complete_key)
{
    if (field_flag(record, complete_key))
        return _("hoarded");
    return field_count(record, "hoarded_bytes") > 0 ? _("partly hoarded") : _("not hoarded");
}

char *describe_usage(GVariant *record)
{
    g_autofree char *hoard = describe_size(record, "hoard_bytes");
    g_autofree char *budget = describe_size(record, "budget_bytes");
    /* Translators: two sizes, as in "1.2 GiB of 20.0 GiB". */
    return g_strdup_printf(_("%s of %s"), hoard, budget);
}

void print_unreachable_locations(GVariant *status)
{
    g_autoptr(GVariant) locations = field_list(status, "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        if (!field_equals(location, "state", "offline"))
            continue;
        g_autofree char *name = describe_text(location, "name");
        g_autofree char *problem = describe_text(location, "problem");
        g_print(_("“%s” is out of reach."), name);
        g_print("%s%s\n", *problem != '\0' ? " " : "", problem);
    }
}

gboolean is_all_sent(GVariant *totals)
{
    return field_count(totals, "pending_changes") + field_count(totals, "stranded_files") == 0;
}

void print_stranded(GVariant *totals)
{
    gulong stranded = field_count(totals, "stranded_files");
    if (stranded > 0)
        g_print(ngettext("%lu file of your work is waiting, and Hoarder cannot send it. Save it "
                         "with “hoarder rescue --move DIR”.\n",
                         "%lu files of your work are waiting, and Hoarder cannot send them. Save "
                         "them with “hoarder rescue --move DIR”.\n",
                         stranded),
                stranded);
}

static void print_unfinished(GVariant *totals)
{
    gulong unfinished = field_count(totals, "unfinished_files");
    if (unfinished > 0)
        g_print(ngettext("%lu unfinished file was set aside. “hoarder rescue --move DIR” takes "
                         "it out.\n",
                         "%lu unfinished files were set aside. “hoarder rescue --move DIR” takes "
                         "them out.\n",
                         unfinished),
                unfinished);
}

void print_unsettled(GVariant *totals)
{
    gulong unsent = field_count(totals, "pending_changes");
    gulong conflicts = field_count(totals, "conflicts");
    print_stranded(totals);
    print_unfinished(totals);
    if (unsent > 0)
        g_print(ngettext("%lu change is unsent: only this computer has it. “hoarder changes” "
                         "shows it.\n",
                         "%lu changes are unsent: only this computer has them. “hoarder changes” "
                         "lists them.\n",
                         unsent),
                unsent);
    if (conflicts > 0)
        g_print(ngettext("%lu conflict waits for you, with both versions kept. “hoarder "
                         "conflicts” shows it.\n",
                         "%lu conflicts wait for you, with both versions kept. “hoarder "
                         "conflicts” lists them.\n",
                         conflicts),
                conflicts);
}
