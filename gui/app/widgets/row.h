/* One line of a list: an icon, two lines of plain text and perhaps a button. Main thread. */
#pragma once

#include <adwaita.h>

typedef struct {
    const char *name;
    GVariant *target; /* floating, borrowed or NULL */
} RowAction;

/* The icon only repeats what the text says. */
typedef struct {
    const char *icon;
    const char *style; /* the icon's CSS class */
    char *title;
    char *subtitle;
    RowAction action; /* of the row itself */
    struct {
        const char *icon;
        const char *style;
        const char *label;
        RowAction action;
    } button;
} RowContent;

/* Fills in `row`, which starts out zeroed and owns its title and subtitle. */
typedef void (*DescribeFunc)(gpointer owner, GVariant *record, RowContent *row);

#define HOARDER_TYPE_ROW (hoarder_row_get_type())
G_DECLARE_FINAL_TYPE(HoarderRow, hoarder_row, HOARDER, ROW, AdwBin)

/* Text that is too long wraps, or else is cut short, which keeps all rows one height. */
GtkWidget *hoarder_row_new(gboolean wraps);

/* Also names the list item around the row, for screen readers. */
void hoarder_row_show(HoarderRow *self, DescribeFunc describe, gpointer owner, GVariant *record);

gboolean hoarder_row_has_action(HoarderRow *self);
void hoarder_row_activate(HoarderRow *self);
