#include "machine/world.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "machine/shared.h"

#define START (G_GINT64_CONSTANT(1800000000) * SECOND)

World *world;

static const char *make_folder(const char *scratch, const char *name)
{
    char *path = g_build_filename(scratch, name, NULL);
    g_assert_no_errno(g_mkdir_with_parents(path, 0700));
    return path;
}

void world_create(guint64 seed, const char *scratch, TraceLevel trace_level)
{
    World first = {.trace_level = trace_level,
                   .scratch = scratch,
                   .source = make_folder(scratch, "source"),
                   .empty_folder = make_folder(scratch, "empty"),
                   .disk = make_folder(scratch, "hoarder"),
                   .random = random_next(&seed),
                   .now = START};
    world = shared_new(sizeof *world);
    *world = first;
    g_setenv("XDG_DATA_HOME", scratch, TRUE);
}

struct timespec world_time(gint64 microseconds)
{
    return (struct timespec){microseconds / SECOND, microseconds % SECOND * 1000};
}

/* SplitMix64. GRand would not do: its state cannot be put in shared memory. */
guint64 random_next(guint64 *state)
{
    guint64 bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

gint64 random_below(gint64 limit)
{
    return (gint64)(random_next(&world->random) % (guint64)limit);
}

gint64 random_between(gint64 least, gint64 most)
{
    return least + random_below(most - least + 1);
}

gboolean random_one_in(int count)
{
    return random_below(count) == 0;
}

gint64 random_scaled(gint64 least, gint64 most)
{
    gint64 lower = least << random_below(g_bit_storage(most / least));
    return random_between(lower, MIN(2 * lower, most));
}

void trace_line(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    printf("# %3d %11.6f  %s\n", world->step, (double)(world->now - START) / SECOND, line);
    fflush(stdout);
}

void violation(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    trace_line("FAILED: %s", line);
    _exit(EXIT_FAILURE);
}
