/*
 * A scrolling list of any number of records. Only those in sight are described, and new records
 * change the rows in place, so the focus and the scroll position stay. Main thread.
 */
#pragma once

#include "app/widgets/row.h"

#define HOARDER_TYPE_LONG_LIST (hoarder_long_list_get_type())
G_DECLARE_FINAL_TYPE(HoarderLongList, hoarder_long_list, HOARDER, LONG_LIST, AdwBin)

/* `name` is for screen readers. `owner` must outlive the list. */
void hoarder_long_list_set_up(HoarderLongList *self, const char *name, DescribeFunc describe,
                              gpointer owner);

/* `records` is an array. */
void hoarder_long_list_show(HoarderLongList *self, GVariant *records);

void hoarder_long_list_scroll_to_top(HoarderLongList *self);
