#include "config.h"

#include "cli/report-page.h"

#include <cairo-svg.h>
#include <glib/gi18n.h>

#include "cli/describe.h"
#include "cli/figures.h"
#include "plots/plot.h"

#define PLOT_WIDTH 720
#define PLOT_HEIGHT 320

static const char STYLE[] =
    "body { font: 16px/1.5 sans-serif; color: #222; background: #fff; max-width: 45em;"
    " margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }\n"
    "h2 { font-size: 1.2em; margin: 2em 0 0 }\n"
    "h2 + p { margin-top: 0; color: #555 }\n"
    "section { break-inside: avoid; overflow-x: auto }\n"
    "svg { width: 100%; height: auto }\n"
    "table { border-collapse: collapse; width: 100% }\n"
    "th, td { padding: .2em .5em; text-align: left; border-bottom: 1px solid #ddd }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums }\n";

static const Figure POLICY_FIGURES[] = {
    {"title", N_("Policy"), FIGURE_TEXT},
    {"working_set_bytes", N_("Working set"), FIGURE_BYTES},
    {"miss_free_bytes", N_("Miss-free size"), FIGURE_BYTES},
    {"hit_rate", N_("Hit rate"), FIGURE_SHARE},
    {"clean_periods", N_("Clean periods"), FIGURE_SHARE},
    {NULL},
};

static void append_markup(GString *page, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Escapes the arguments. */
static void append_markup(GString *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(page, markup);
}

static cairo_status_t collect(void *svg, const unsigned char *data, unsigned int length)
{
    g_string_append_len(svg, (const char *)data, length);
    return CAIRO_STATUS_SUCCESS;
}

/* cairo numbers its glyphs afresh in each drawing, and a page has one set of ids. */
static GString *draw(GVariant *plot, const char *id)
{
    GString *svg = g_string_new(NULL);
    cairo_surface_t *surface =
        cairo_svg_surface_create_for_stream(collect, svg, PLOT_WIDTH, PLOT_HEIGHT);
    cairo_t *cr = cairo_create(surface);
    plot_draw(cr, plot, PLOT_WIDTH, PLOT_HEIGHT, &(PlotStyle){0});
    cairo_destroy(cr);
    cairo_surface_destroy(surface);

    g_autoptr(GRegex) opening = g_regex_new("\\A.*?<svg[^>]*>", G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GRegex) names = g_regex_new(" id=\"|href=\"#|url\\(#", 0, 0, NULL);
    g_autofree char *prefix = g_strconcat("\\g<0>", id, "-", NULL);
    g_autofree char *body = g_regex_replace_literal(opening, svg->str, -1, 0, "", 0, NULL);
    g_autofree char *renamed = g_regex_replace(names, body, -1, 0, prefix, 0, NULL);
    return g_string_assign(svg, renamed);
}

static void append_plot(GString *page, GVariant *plot)
{
    g_autofree char *id = describe_text(plot, "id");
    g_autofree char *title = describe_text(plot, "title");
    g_autofree char *description = describe_text(plot, "description");
    g_autoptr(GString) svg = draw(plot, id);
    append_markup(page,
                  "<section id=\"%s\">\n<h2>%s</h2>\n<p>%s</p>\n"
                  "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
                  id, title, description, PLOT_WIDTH, PLOT_HEIGHT, title);
    g_string_append_printf(page, "%s</section>\n", svg->str);
}

static const char *class_of(const Figure *figure)
{
    return figure_is_numeric(figure) ? "number" : "text";
}

static void append_table(GString *page, const char *title, const Figure *figures,
                         GVariant *insights, const char *key)
{
    g_autoptr(GVariant) records = field_list(insights, key);
    if (g_variant_n_children(records) == 0)
        return;
    append_markup(page, "<section id=\"%s\">\n<h2>%s</h2>\n<table>\n<tr>", key, title);
    for (const Figure *figure = figures; figure->key != NULL; figure++)
        append_markup(page, "<th class=\"%s\">%s</th>", class_of(figure), _(figure->title));
    for (gsize i = 0; i < g_variant_n_children(records); i++) {
        g_autoptr(GVariant) record = g_variant_get_child_value(records, i);
        g_string_append(page, "</tr>\n<tr>");
        for (const Figure *figure = figures; figure->key != NULL; figure++) {
            g_autofree char *cell = figure_describe(figure, record);
            append_markup(page, "<td class=\"%s\">%s</td>", class_of(figure), cell);
        }
    }
    g_string_append(page, "</tr>\n</table>\n</section>\n");
}

GStrv report_page_summary(GVariant *insights)
{
    GStrv sentences = g_new0(char *, 3);
    gulong days = field_count(insights, "days");
    if (days == 0) {
        sentences[0] = g_strdup(_("There are too few days of work to say what a budget covers."));
        return sentences;
    }
    g_autofree char *budget = describe_size(insights, "budget_bytes");
    g_autofree char *enough = describe_size(insights, "budget_95_bytes");
    g_autofree char *lru_enough = describe_size(insights, "lru_budget_95_bytes");
    sentences[0] = g_strdup_printf(
        ngettext("A budget of %s would have covered %lu of %lu day, and under plain LRU %lu.",
                 "A budget of %s would have covered %lu of %lu days, and under plain LRU %lu.",
                 days),
        budget, (gulong)field_count(insights, "covered_days"), days,
        (gulong)field_count(insights, "lru_covered_days"));
    sentences[1] = g_strdup_printf(_("To cover 95%% of days would take %s, and under LRU %s."),
                                   enough, lru_enough);
    return sentences;
}

GString *report_page_write(GVariant *insights, const char *subject)
{
    GString *page = g_string_new(NULL);
    g_autofree char *title = g_strdup_printf(_("Hoarder's report on %s"), subject);
    append_markup(page,
                  "<!DOCTYPE html>\n<html lang=\"%s\">\n<head>\n<meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width\">\n<title>%s</title>\n"
                  "<style>\n%s</style>\n</head>\n<body>\n<h1>%s</h1>\n",
                  /* Translators: the code of your language, such as "de". */
                  C_("language", "en"), title, STYLE, title);
    g_auto(GStrv) sentences = report_page_summary(insights);
    for (char **sentence = sentences; *sentence != NULL; sentence++)
        append_markup(page, "<p>%s</p>\n", *sentence);
    g_autoptr(GVariant) plots = field_list(insights, "plots");
    for (gsize i = 0; i < g_variant_n_children(plots); i++) {
        g_autoptr(GVariant) plot = g_variant_get_child_value(plots, i);
        append_plot(page, plot);
    }
    append_table(page, _("A day offline"), POLICY_FIGURES, insights, "daily");
    append_table(page, _("A week offline"), POLICY_FIGURES, insights, "weekly");
    append_table(page, _("Guessing the next file"), predictor_figures, insights, "predictors");
    return g_string_append(page, "</body>\n</html>\n");
}
