/*
 * A titled, boxed list of records, hidden while it is empty unless it has a header suffix. It
 * shows a few dozen and offers more. Rows change in place, so the focus stays. Main thread.
 */
#pragma once

#include "app/widgets/row.h"

#define HOARDER_TYPE_SECTION (hoarder_section_get_type())
G_DECLARE_FINAL_TYPE(HoarderSection, hoarder_section, HOARDER, SECTION, AdwPreferencesGroup)

/* For lists that come oldest first. */
void hoarder_section_show_last_first(HoarderSection *self);

/* `records` is an array. `owner` must outlive the section. */
void hoarder_section_show(HoarderSection *self, GVariant *records, DescribeFunc describe,
                          gpointer owner);

/* The same for the array under `key` in `record`. */
void hoarder_section_show_key(HoarderSection *self, GVariant *record, const char *key,
                              DescribeFunc describe, gpointer owner);
