#include "faults/change-times.h"

#include <fcntl.h>

#include "machine/shared.h"
#include "machine/world.h"

/* Far more than the files that one run makes. */
#define SLOTS (1 << 16)

typedef struct {
    ino_t inode;
    gint64 time;
} Slot;

static Slot *slots;

void change_times_create(void)
{
    slots = shared_new(SLOTS * sizeof *slots);
}

static Slot *find(ino_t inode)
{
    gsize index = inode % SLOTS;
    while (slots[index].inode != 0 && slots[index].inode != inode)
        index = (index + 1) % SLOTS;
    return &slots[index];
}

void change_times_touch(Place place)
{
    struct stat status;
    int flags = g_str_has_prefix(place.name, "/proc/") ? 0 : AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW;
    g_assert_no_errno(fstatat(place.fd, place.name, &status, flags));
    *find(status.st_ino) = (Slot){status.st_ino, world->now};
}

struct timespec change_times_get(ino_t inode)
{
    return world_time(slots != NULL ? find(inode)->time : 0);
}
