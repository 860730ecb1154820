/* What the libFuzzer targets share. */
#pragma once

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lab/traces/lines.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline Lines *lines_of(const uint8_t *data, size_t size)
{
    int fd = memfd_create("input", 0);
    g_assert(write(fd, data, size) == (ssize_t)size);
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fd);
    Lines *lines = lines_open(path, NULL);
    close(fd);
    return lines;
}
