/* One round of the investigators' work, file by file. One thread. */
#pragma once

#include "service/projects/agenda.h"
#include "service/projects/hoard-site.h"
#include "service/projects/staff.h"

typedef struct {
    HoardSite *site;
    Staff *staff;
    GHashTable *visited; /* files, and folders with a final slash */

    /* Results, for the caller to take after each file. */
    Agenda *further;
    Agenda *postponed; /* until their source is back */
    gboolean has_news;
} Round;

void round_init(Round *round, Hoard *hoard, Staff *staff, GCancellable *cancellable);
void round_clear(Round *round);

/* Brings the findings about one file up to date. */
void round_visit(Round *round, const char *path, Nudge nudge);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Round, round_clear)
