#include "config.h"

#include "cli/figures.h"

#include <glib/gi18n.h>

#include "cli/describe.h"
#include "cli/table.h"

const Figure predictor_figures[] = {
    {"title", N_("Predictor"), FIGURE_TEXT},
    {"general_accuracy", N_("General accuracy"), FIGURE_SHARE},
    {"specific_accuracy", N_("Specific accuracy"), FIGURE_SHARE},
    {"coverage", N_("Coverage"), FIGURE_SHARE},
    {NULL},
};

char *figure_describe(const Figure *figure, GVariant *record)
{
    double number = 0;
    g_variant_lookup(record, figure->key, "d", &number);
    switch (figure->kind) {
    case FIGURE_TEXT:
        return describe_text(record, figure->key);
    case FIGURE_FLAG:
        return g_strdup(field_flag(record, figure->key) ? _("yes") : _("no"));
    case FIGURE_TIME:
        return describe_time(record, figure->key);
    case FIGURE_COUNT:
        return describe_count(record, figure->key);
    case FIGURE_BYTES:
        return describe_size(record, figure->key);
    case FIGURE_NUMBER:
        return g_strdup_printf("%.1f", number);
    case FIGURE_SHARE:
        return g_strdup_printf("%.1f%%", number * 100);
    default:
        return g_strdup_printf("%+.1f%%", number * 100);
    }
}

/* Without a record, the titles. */
static void add_row(Table *table, const Figure *figures, GVariant *record)
{
    g_auto(GStrv) cells = g_new0(char *, FIGURES_MAX_COLUMNS + 1);
    for (guint i = 0; figures[i].key != NULL; i++)
        cells[i] = record != NULL ? figure_describe(&figures[i], record)
                                  : g_utf8_strup(_(figures[i].title), -1);
    table_add(table, cells[0], cells[1], cells[2], cells[3], cells[4], cells[5], cells[6],
              cells[7]);
}

void figures_print(const Figure *figures, GVariant *records, gsize first, gsize most)
{
    char alignment[FIGURES_MAX_COLUMNS + 1] = "";
    for (guint i = 0; figures[i].key != NULL; i++)
        alignment[i] = figure_is_numeric(&figures[i]) ? 'r' : 'l';
    g_autoptr(Table) table = table_new(alignment);
    add_row(table, figures, NULL);
    gsize count = g_variant_n_children(records) - first;
    gsize shown = MIN(count, most);
    for (gsize row = 1; row <= shown; row++) {
        g_autoptr(GVariant) record =
            g_variant_get_child_value(records, first + row * count / shown - 1);
        add_row(table, figures, record);
    }
    table_print(table, "");
}
