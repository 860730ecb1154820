/* SetPaused, SetExcluded and Forget. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/privacy/forget.h"
#include "service/features/privacy/privacy.h"

typedef struct {
    Hoard *hoard;
    Delegates *delegates;
    Privacy *privacy;
    Records records;
} PrivacyApi;

void privacy_api_add(Bus *bus, const PrivacyApi *api);
