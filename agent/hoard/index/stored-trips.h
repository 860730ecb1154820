/* Disconnections, and the moments of the misses in them. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

/* A moment by both clocks. */
typedef struct {
    gint64 time;     /* Unix seconds */
    gint64 awake_ms; /* stands still while the machine sleeps */
} Moment;

typedef struct {
    Moment start;
    Moment end; /* while it is open, when it was last seen to last */
    gboolean is_open;
    gboolean is_used;
} Disconnection;

typedef struct {
    Moment moment;
    int severity;       /* negative for an automatic miss */
    gboolean is_rating; /* of an automatic miss at the same moment */
} MissMoment;

/* The latest `awake_ms` that is stored, or 0. */
gint64 stored_trips_last_awake_ms(Hoard *hoard);

/* Only the latest disconnection can be open. Opening one drops the oldest of very many. */
gboolean stored_trips_is_open(Hoard *hoard);
void stored_trips_open(Hoard *hoard, Moment start);
void stored_trips_extend(Hoard *hoard, Moment end, gboolean is_used);
void stored_trips_close(Hoard *hoard);

/* Gives new misses their `awake_ms`, and returns the paths of up to `most` automatic ones. */
GStrv stored_trips_time_new_misses(Hoard *hoard, gint64 awake_ms, int most);

/* Disconnections and MissMoments, in order of time. */
GArray *stored_trips_list_disconnections(Hoard *hoard);
GArray *stored_trips_list_misses(Hoard *hoard);

void stored_trips_erase(Hoard *hoard);
