#include "actors/choices.h"

#include <string.h>

#include "machine/world.h"

#define KIB ((gint64)1024)

const Action *choose_action(const Action *actions, gsize count)
{
    gint64 total = 0;
    for (gsize i = 0; i < count; i++)
        total += actions[i].weight;
    for (gint64 choice = random_below(total); (choice -= actions->weight) >= 0;)
        actions++;
    return actions;
}

const char *choose_name(gboolean is_folder)
{
    static const char *const files[] = {"a", "b", "c", "d.txt"};
    static const char *const folders[] = {"x", "y", "z"};
    /* A repository's changes are sent together. */
    if (is_folder && random_one_in(10))
        return ".git";
    return is_folder != random_one_in(16) ? RANDOM_ITEM(folders) : RANDOM_ITEM(files);
}

/* Often equal. Some stream in several pieces, and a few go through the upload queue. */
gsize choose_size(void)
{
    if (random_one_in(300))
        return 0;
    if (random_one_in(100))
        return random_between(1024 * KIB + 1, 1100 * KIB);
    if (random_one_in(50))
        return random_between(128 * KIB, 300 * KIB);
    return random_one_in(2) ? 100 : random_scaled(32, 16 * KIB);
}

GBytes *choose_target(void)
{
    char *target = g_strdup_printf("%016" G_GINT64_MODIFIER "x", random_next(&world->random));
    return g_bytes_new_take(target, strlen(target));
}
