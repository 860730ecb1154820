/* The external investigators that the user has set up. One thread at a time. */
#pragma once

#include "hoard/index/hoard.h"
#include "investigate/externals.h"

typedef struct {
    GPtrArray *externals;
    GStrv keys; /* in the same order. Each changes with its description and its program */
} ExternalInvestigators;

/* Reads the descriptions again, and returns whether anything has changed. */
gboolean external_investigators_refresh(ExternalInvestigators *investigators, Hoard *hoard);

/* For GetStatus. Floating. */
GVariant *external_investigators_describe(const ExternalInvestigators *investigators);

void external_investigators_clear(ExternalInvestigators *investigators);
