#include "view/interrupt.h"

#include <signal.h>
#include <string.h>

#define PENDING_FIELD "\nSigPnd:"

/* The kernel turns each fatal signal into this one. Others must not make a write fail. */
static gboolean is_being_killed(pid_t thread)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/status", thread);
    g_autofree char *status = NULL;
    const char *field =
        g_file_get_contents(path, &status, NULL, NULL) ? strstr(status, PENDING_FIELD) : NULL;
    return field != NULL &&
           (g_ascii_strtoull(field + strlen(PENDING_FIELD), NULL, 16) >> (SIGKILL - 1) & 1);
}

static void on_interrupt(fuse_req_t request, void *cancellable)
{
    if (is_being_killed(fuse_req_ctx(request)->pid))
        g_cancellable_cancel(cancellable);
}

GCancellable *interrupt_begin(fuse_req_t request)
{
    GCancellable *cancellable = g_cancellable_new();
    g_cancellable_push_current(cancellable);
    fuse_req_interrupt_func(request, on_interrupt, cancellable);
    return cancellable;
}

void interrupt_end(fuse_req_t request, GCancellable *cancellable)
{
    fuse_req_interrupt_func(request, NULL, NULL);
    g_cancellable_pop_current(cancellable);
    g_object_unref(cancellable);
}
