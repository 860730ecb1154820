#include "observe/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/fd.h"

/* Short, since an exec outside the observed trees changes the name unseen. */
#define FRESH_US (2 * G_TIME_SPAN_MILLISECOND)

/* After this long, the pid may be that of a new process. */
#define REMEMBERED_US (10 * G_TIME_SPAN_SECOND)

/* What was known stays if the process has ended. Reads only what needs none of its locks. */
static void refresh(Process *process)
{
    char path[32];
    g_snprintf(path, sizeof path, "/proc/%d", process->pid);
    auto_fd directory = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0) {
        if (kill(process->pid, 0) != 0 && errno == EPERM) /* hidden by hidepid */
            process->is_foreign = TRUE;
        return;
    }

    /* The owner comes first: that of a process that has just ended reads as root. */
    struct stat status;
    if (fstat(directory, &status) != 0)
        return;
    auto_fd name = openat(directory, "comm", O_RDONLY | O_CLOEXEC);
    gssize length = name < 0 ? 0 : read(name, process->program, sizeof process->program);
    if (length <= 0)
        return;
    process->program[length - 1] = '\0';
    process->is_foreign = status.st_uid != geteuid();
}

const Process *process_look_up(ProcessCache *cache, int pid)
{
    Process *process = &cache->slots[(guint)pid % PROCESS_CACHE_SLOTS];
    gint64 now_us = g_get_monotonic_time();
    if (process->pid != pid || now_us - process->checked_us > REMEMBERED_US)
        *process = (Process){.pid = pid};
    if (now_us - process->checked_us > FRESH_US) {
        refresh(process);
        process->checked_us = now_us;
    }
    return process;
}
