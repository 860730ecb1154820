/* What each investigator found in each file, its subject. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct {
    gint64 size; /* this and the next tell one version of the subject from another */
    gint64 modified_us;
    gint64 time; /* Unix seconds */
    GBytes *relations;
} StoredFinding;

/* The caller owns the relations, which are NULL if nothing is stored. */
StoredFinding stored_findings_get(Hoard *hoard, const char *subject, const char *investigator);
void stored_findings_put(Hoard *hoard, const char *subject, const char *investigator,
                         gboolean is_repository, const StoredFinding *finding);

/* The relations of all, as GBytes. */
GPtrArray *stored_findings_list_relations(Hoard *hoard);

/* The subjects that are repositories. */
GStrv stored_findings_list_repositories(Hoard *hoard);

/* These return whether they removed any. The last keeps the built-in investigators' too. */
gboolean stored_findings_drop_subject(Hoard *hoard, const char *subject);
gboolean stored_findings_drop_mentions(Hoard *hoard, const char *path);
gboolean stored_findings_drop_before(Hoard *hoard, gint64 time);
gboolean stored_findings_keep_investigators(Hoard *hoard, const char *const *investigators);
