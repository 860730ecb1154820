/* What a study found, as one HTML page that loads nothing. Main thread. */
#pragma once

#include <glib.h>

/* `subject` is UTF-8 text. */
GString *report_page_write(GVariant *insights, const char *subject);

/* The findings in a few sentences. */
GStrv report_page_summary(GVariant *insights);
