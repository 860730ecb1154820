/* What investigators found, in hoard.db. Any thread, under no lock. */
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

Finding findings_get(Hoard *hoard, const char *subject, const char *investigator);
void findings_put(Hoard *hoard, const char *subject, const char *investigator,
                  const Finding *finding);

/* These return whether there were any. */
gboolean findings_drop_subject(Hoard *hoard, const char *subject);
gboolean findings_drop_mentions(Hoard *hoard, const char *path);
gboolean findings_drop_before(Hoard *hoard, gint64 time);
gboolean findings_keep_investigators(Hoard *hoard, const char *const *investigators);

/* The subjects that are repositories. */
GStrv findings_repositories(Hoard *hoard);

/* All of them together. */
Relations *findings_relations(Hoard *hoard);

void finding_clear(Finding *finding);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Finding, finding_clear)
