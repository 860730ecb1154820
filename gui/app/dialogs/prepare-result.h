/* What "Going offline" made ready, and what it could not. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_PREPARE_RESULT (hoarder_prepare_result_get_type())
G_DECLARE_FINAL_TYPE(HoarderPrepareResult, hoarder_prepare_result, HOARDER, PREPARE_RESULT, AdwBin)

/* `result` is Prepare's answer. */
void hoarder_prepare_result_show(HoarderPrepareResult *self, GVariant *status, GVariant *result);

void hoarder_prepare_result_show_failure(HoarderPrepareResult *self, const char *title,
                                         const char *explanation);
