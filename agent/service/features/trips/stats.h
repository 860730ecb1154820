/* SEER's Tables 3 to 5 for this user. Any thread, under no lock. */
#pragma once

#include "service/features/trips/trip-recorder.h"

/* GetStats's answer, floating. */
GVariant *stats_describe(Hoard *hoard, TripRecorder *recorder, GError **error);
