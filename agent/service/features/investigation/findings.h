/* What investigators found, as hoard.db keeps it. Any thread, under no lock. */
#pragma once

#include "hoard/index/hoard.h"
#include "investigate/inquiry.h"

#define BUILT_IN ""

/* Tells one version of a subject from the next. */
typedef struct {
    gint64 size;
    gint64 modified_us;
} Stamp;

typedef struct {
    GVariant *relations; /* NULL if nothing is stored */
    Stamp stamp;
    gint64 time; /* Unix seconds */
} Finding;

/* All of these log a failure of the database, and then return FALSE or NULL. */
gboolean findings_get(Hoard *hoard, const char *subject, const char *investigator,
                      Finding *finding);
gboolean findings_put(Hoard *hoard, const char *subject, const char *investigator,
                      const Finding *finding);

/* These two return whether there were any. The second drops the old, and other investigators'. */
gboolean findings_drop_subject(Hoard *hoard, const char *subject);
gboolean findings_drop_outdated(Hoard *hoard, const char *const *investigators, gint64 before);

/* The subjects that are repositories. */
GStrv findings_repositories(Hoard *hoard);

/* All of them together. */
Relations *findings_relations(Hoard *hoard);

void finding_clear(Finding *finding);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Finding, finding_clear)
