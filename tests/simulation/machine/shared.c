#include "machine/shared.h"

#include <string.h>
#include <sys/mman.h>

#define ARENA_BYTES ((gsize)1 << 30)

struct Arena {
    gsize used;
    char bytes[];
};

gpointer shared_new(gsize bytes)
{
    gpointer memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                           MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    g_assert_true(memory != MAP_FAILED);
    return memory;
}

Arena *arena_new(void)
{
    return shared_new(sizeof(Arena) + ARENA_BYTES);
}

gpointer arena_copy(Arena *arena, gconstpointer data, gsize bytes)
{
    g_assert_cmpuint(arena->used + bytes, <=, ARENA_BYTES);
    char *copy = arena->bytes + arena->used;
    arena->used += bytes;
    return bytes > 0 ? memcpy(copy, data, bytes) : copy;
}

const char *arena_copy_string(Arena *arena, const char *string)
{
    return arena_copy(arena, string, strlen(string) + 1);
}

void arena_empty(Arena *arena)
{
    arena->used = 0;
}
