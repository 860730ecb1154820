/* Erases what was recorded. Any thread, under no lock. */
#pragma once

#include "service/features/investigation/investigation.h"
#include "service/features/projects/projects.h"
#include "service/features/trips/trip-recorder.h"

/* The parts that keep a record of use. */
typedef struct {
    Core *core;
    Investigation *investigation;
    Projects *projects;
    TripRecorder *trip_recorder;
} Records;

/* The accesses, misses, projects and findings in `path`. With NULL, all, and the trips too. */
gboolean forget_records(const Records *records, const char *path, GError **error);
