/*
 * LaRosa's (2003) model of what misses cost a battery, where the hoard is flash and the source a
 * disk that sleeps. docs/lab.md gives the equations. Any thread.
 */
#pragma once

#include <glib.h>

#define DEVICE_NAMES "zaurus|laptop|usb-disk"
#define DEVICE_FIGURES                                                                             \
    "draw_watts, battery_watt_hours, idle_watts, spin_up_watts, spin_up_seconds, "                 \
    "disk_joules_per_mb, flash_joules_per_mb"

typedef struct {
    const char *name;
    double draw_watts; /* without the disk */
    double battery_watt_hours;
    double idle_watts; /* of the disk, spinning */
    double spin_up_watts;
    double spin_up_seconds;
    double disk_joules_per_mb;
    double flash_joules_per_mb;
} Device;

/* NULL if it is not one of DEVICE_NAMES. */
const Device *device_find(const char *name);

/* NULL if the name is not one of DEVICE_FIGURES. */
double *device_figure(Device *device, const char *name);

/* On a full battery, without a disk. */
double device_minutes(const Device *device);

/* A disk that stops `threshold_us` after each miss. Zero the rest to start with. */
typedef struct {
    gint64 threshold_us;
    guint64 misses;
    guint64 bytes;
    guint64 spin_ups; /* S(n) */
    gint64 idle_us;   /* I(n, t) */
    gint64 last_miss_us;
} Disk;

/* In time order. */
void disk_add_miss(Disk *disk, gint64 time_us, guint64 bytes);

typedef struct {
    double extra_joules;
    double runtime;         /* as a share of that without a disk */
    double versus_spinning; /* as a share of that with a disk that never stops */
    double runtime_minutes;
} Cost;

/* If `is_disruptive`, the user waits for each spin-up, with the whole device drawing power. */
Cost disk_cost(const Disk *disk, const Device *device, double active_seconds,
               gboolean is_disruptive);

/* The runtime with a disk that never stops, as a share of that without a disk. */
double device_spinning_runtime(const Device *device);
