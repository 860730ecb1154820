/* Rows that more than one screen shows. Each is a DescribeFunc that needs no owner. Main thread. */
#pragma once

#include "app/widgets/row.h"

/* With a button that pins or unpins it. The row opens the project. */
void describe_project(gpointer owner, GVariant *project, RowContent *row);

/* With a button that opens its folder. */
void describe_location(gpointer owner, GVariant *location, RowContent *row);

/* Gives `row` a button that looks pinned or not. */
void describe_pin_button(RowContent *row, gboolean is_pinned, RowAction action);
