/* The external investigators that the user has set up. One thread at a time. */
#pragma once

#include "hoard/index/hoard.h"
#include "investigate/externals.h"

typedef struct {
    GPtrArray *externals;
    GStrv keys; /* in the same order. Each changes with its description and its program */
} Staff;

/* Reads the descriptions again, and returns whether anything has changed. */
gboolean staff_refresh(Staff *staff, Hoard *hoard);

/* For GetStatus. Floating. */
GVariant *staff_describe(const Staff *staff);

void staff_clear(Staff *staff);
