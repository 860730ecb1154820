#include "config.h"

#include "cli/progress-bar.h"

#include <glib/gi18n.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/describe.h"

#define BAR_CELLS 24
#define USUAL_COLUMNS 80
#define ERASE_LINE "\r\033[K"

static const char *phase_label(const char *phase)
{
    if (g_str_equal(phase, "indexing"))
        return _("Listing files");
    if (g_str_equal(phase, "sending"))
        return _("Sending changes");
    if (g_str_equal(phase, "planning"))
        return _("Planning");
    return g_str_equal(phase, "fetching") ? _("Fetching") : _("Working");
}

static char *describe_amount(const char *phase, guint64 amount)
{
    return g_str_equal(phase, "fetching") ? describe_bytes(amount)
                                          : g_strdup_printf("%" G_GUINT64_FORMAT, amount);
}

static char *format_line(const char *phase, guint64 done, guint64 total)
{
    g_autofree char *done_text = describe_amount(phase, done);
    if (total == 0)
        return g_strdup_printf("%s… %s", phase_label(phase), done > 0 ? done_text : "");

    double share = MIN((double)done / (double)total, 1);
    g_autofree char *filled = g_strnfill((gsize)(share * BAR_CELLS), '#');
    g_autofree char *total_text = describe_amount(phase, total);
    g_autofree char *amounts = g_strdup_printf(_("%s of %s"), done_text, total_text);
    return g_strdup_printf("%s [%-*s] %3d%%  %s", phase_label(phase), BAR_CELLS, filled,
                           (int)(share * 100), amounts);
}

static glong terminal_columns(void)
{
    struct winsize size = {0};
    gboolean is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return is_known ? size.ws_col : USUAL_COLUMNS;
}

void progress_bar_draw(ProgressBar *bar, const char *phase, guint64 done, guint64 total)
{
    if (!isatty(STDERR_FILENO) || g_strcmp0(g_getenv("TERM"), "dumb") == 0)
        return;
    g_autofree char *line = format_line(phase, done, total);
    /* A line that wraps could not be drawn over. */
    glong room = terminal_columns() - 1;
    if (g_utf8_strlen(line, -1) > room)
        *g_utf8_offset_to_pointer(line, room) = '\0';
    g_printerr(ERASE_LINE "%s", line);
    bar->is_drawn = TRUE;
}

void progress_bar_erase(ProgressBar *bar)
{
    if (bar->is_drawn)
        g_printerr(ERASE_LINE);
    bar->is_drawn = FALSE;
}
