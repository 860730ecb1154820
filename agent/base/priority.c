#include "base/priority.h"

#include <linux/ioprio.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Not the idle classes, under which a busy machine would never send its changes. */
#define BACKGROUND_NICENESS 10
#define LOWEST_IO_LEVEL 7

void priority_lower_thread(void)
{
    setpriority(PRIO_PROCESS, gettid(), BACKGROUND_NICENESS);
    syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0,
            IOPRIO_PRIO_VALUE(IOPRIO_CLASS_BE, LOWEST_IO_LEVEL));
}
