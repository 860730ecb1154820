/*
 * A seeded, made-up user: sittings on a few current projects, shifts of attention to others, and
 * now and then a sweep. Also the catalog of that user's files.
 */
#pragma once

#include "learn/common/access.h"
#include "learn/common/catalog.h"

#define WORKLOAD_CURRENT_PROJECTS 4

typedef struct {
    Catalog catalog;
    guint projects;
    guint current[WORKLOAD_CURRENT_PROJECTS];
    GRand *random;
    gint64 now_us;
    int last_pid;
    guint64 references; /* so far, a sweep's included */
    AccessFunc sink;
    gpointer user_data;
} Workload;

Workload *workload_new(guint files, guint32 seed, AccessFunc sink, gpointer user_data);
void workload_free(Workload *workload);

/* Uses every file once, project by project. */
void workload_use_all(Workload *workload);

/* Goes on until there have been that many references. */
void workload_run(Workload *workload, guint64 references);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Workload, workload_free)
