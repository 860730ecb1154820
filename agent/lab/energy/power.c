#include "lab/energy/power.h"

#define HOUR 3600.0
#define MB 1e6

/* The thesis's appendix a, read as watt-hours for each second of a spin-up. */
#define ZAURUS_SPIN_UP (1.16e-4 * HOUR)
#define ZAURUS_DRAW (4.47e-4 * HOUR - ZAURUS_SPIN_UP)

static const Device devices[] = {
    /* It ran for 111 minutes, and for 85% of that with the disk spinning. */
    {"zaurus", ZAURUS_DRAW, ZAURUS_DRAW * 111 / 60, ZAURUS_DRAW *(1 / 0.85 - 1), ZAURUS_SPIN_UP,
     3.5, 2.34e-5 * HOUR, 5.52e-5 * HOUR},
    /* Round figures, not measurements. */
    {"laptop", 8, 50, 0.7, 4.5, 3, 0.02, 0.004},
    {"usb-disk", 8, 50, 1.5, 5, 4, 0.03, 0.004},
};

const Device *device_find(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(devices); i++)
        if (g_ascii_strcasecmp(devices[i].name, name) == 0)
            return &devices[i];
    return NULL;
}

double *device_figure(Device *device, const char *name)
{
    double *figures[] = {&device->draw_watts,         &device->battery_watt_hours,
                         &device->idle_watts,         &device->spin_up_watts,
                         &device->spin_up_seconds,    &device->disk_joules_per_mb,
                         &device->flash_joules_per_mb};
    g_auto(GStrv) names = g_strsplit(DEVICE_FIGURES, ", ", -1);
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
        if (g_ascii_strcasecmp(names[i], name) == 0)
            return figures[i];
    return NULL;
}

double device_minutes(const Device *device)
{
    return device->battery_watt_hours / device->draw_watts * 60;
}

void disk_add_miss(Disk *disk, gint64 time_us, guint64 bytes)
{
    gint64 gap = time_us - disk->last_miss_us;
    gboolean has_stopped = disk->misses == 0 || gap > disk->threshold_us;
    disk->spin_ups += has_stopped;
    disk->idle_us += has_stopped ? disk->threshold_us : gap;
    disk->last_miss_us = time_us;
    disk->misses++;
    disk->bytes += bytes;
}

double device_spinning_runtime(const Device *device)
{
    return device->draw_watts / (device->draw_watts + device->idle_watts);
}

Cost disk_cost(const Disk *disk, const Device *device, double active_seconds,
               gboolean is_disruptive)
{
    double reading =
        (double)disk->bytes / MB * (device->disk_joules_per_mb - device->flash_joules_per_mb);
    double waking = (double)disk->spin_ups * device->spin_up_seconds *
                    (device->spin_up_watts + (is_disruptive ? device->draw_watts : 0));
    double idling =
        MIN((double)disk->idle_us / G_TIME_SPAN_SECOND, active_seconds) * device->idle_watts;
    /* The thesis's disk reads more cheaply than its flash, which must not make misses a gain. */
    Cost cost = {MAX(reading + waking + idling, 0)};
    cost.runtime = device->draw_watts / (device->draw_watts + cost.extra_joules / active_seconds);
    cost.versus_spinning = cost.runtime / device_spinning_runtime(device);
    cost.runtime_minutes = cost.runtime * device_minutes(device);
    return cost;
}
