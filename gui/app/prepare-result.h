/* What came of going offline: what is ready, what is not, and why. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_PREPARE_RESULT (hoarder_prepare_result_get_type())
G_DECLARE_FINAL_TYPE(HoarderPrepareResult, hoarder_prepare_result, HOARDER, PREPARE_RESULT, AdwBin)

/* Call one of these, once. `result` is the answer to Prepare, and the strings are plain text. */
void hoarder_prepare_result_show(HoarderPrepareResult *self, GVariant *result);
void hoarder_prepare_result_show_failure(HoarderPrepareResult *self, const char *title,
                                         const char *explanation);
