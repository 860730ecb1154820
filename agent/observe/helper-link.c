#include "config.h"

#include "observe/helper-link.h"

#include <errno.h>
#include <linux/cn_proc.h>
#include <linux/connector.h>
#include <linux/netlink.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/child.h"
#include "base/fd.h"

#define HELPER_PATH LIBEXECDIR "/hoarder-observer-helper"
#define OWN_EXIT_WAIT_US G_TIME_SPAN_SECOND
#define EVENT_OFFSET (NLMSG_HDRLEN + sizeof(struct cn_msg))

static gboolean translate(const struct proc_event *raw, ProcessEvent *event)
{
    if (raw->what == PROC_EVENT_FORK) {
        *event = (ProcessEvent){PROCESS_FORKED, raw->event_data.fork.child_tgid,
                                raw->event_data.fork.parent_tgid};
        return raw->event_data.fork.child_pid == event->pid;
    }
    if (raw->what == PROC_EVENT_EXIT) {
        *event = (ProcessEvent){PROCESS_EXITED, raw->event_data.exit.process_tgid};
        return raw->event_data.exit.process_pid == event->pid;
    }
    *event = (ProcessEvent){PROCESS_CHANGED_USER, raw->event_data.id.process_tgid,
                            .uid = raw->event_data.id.r.ruid};
    return raw->what == PROC_EVENT_UID && raw->event_data.id.process_pid == event->pid;
}

gboolean helper_read_event(int process_events, ProcessEvent *event)
{
    for (;;) {
        struct proc_event raw;
        char message[EVENT_OFFSET + sizeof raw] = {0};
        struct sockaddr_nl sender = {0};
        socklen_t length = sizeof sender;
        if (recvfrom(process_events, message, sizeof message, 0, (struct sockaddr *)&sender,
                     &length) < 0) {
            if (errno == ENOBUFS) /* some were lost; /proc makes up for most */
                continue;
            return FALSE;
        }
        memcpy(&raw, message + EVENT_OFFSET, sizeof raw);
        if (sender.nl_pid == 0 && translate(&raw, event))
            return TRUE;
    }
}

/* In a container the socket is silent, or speaks of the host's pids. */
static gboolean tells_of_exit(int process_events, pid_t pid)
{
    gint64 deadline_us = g_get_monotonic_time() + OWN_EXIT_WAIT_US;
    for (gint64 left_us = OWN_EXIT_WAIT_US; left_us > 0;
         left_us = deadline_us - g_get_monotonic_time()) {
        poll(&(struct pollfd){.fd = process_events, .events = POLLIN}, 1, (int)(left_us / 1000));
        for (ProcessEvent event; helper_read_event(process_events, &event);)
            if (event.kind == PROCESS_EXITED && event.pid == pid)
                return TRUE;
    }
    return FALSE;
}

/* Returns its pid once it has ended, or 0. */
static pid_t run_helper(int channel)
{
    const char *chosen = g_getenv("HOARDER_HELPER");
    Child helper = {
        .command = (const char *[]){chosen != NULL ? chosen : HELPER_PATH, NULL},
        .environment = (const char *[]){NULL},
        .channel = channel,
        .channel_number = STDIN_FILENO,
    };
    return child_run(&helper, NULL, NULL).pid;
}

static void receive(int channel, int descriptors[2])
{
    _Alignas(struct cmsghdr) char room[CMSG_SPACE(2 * sizeof(int))];
    char byte;
    struct msghdr message = {
        .msg_iov = &(struct iovec){&byte, 1},
        .msg_iovlen = 1,
        .msg_control = room,
        .msg_controllen = sizeof room,
    };
    if (recvmsg(channel, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) != 1)
        return;
    const struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
    if (rights != NULL && rights->cmsg_type == SCM_RIGHTS)
        memcpy(descriptors, CMSG_DATA(rights), rights->cmsg_len - CMSG_LEN(0));
}

int helper_open(int *process_events)
{
    int ends[2], descriptors[2] = {-1, -1};
    pid_t pid = 0;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        pid = run_helper(ends[1]);
        receive(ends[0], descriptors);
        close(ends[0]);
        close(ends[1]);
    }
    if (process_events == NULL || (descriptors[1] >= 0 && !tells_of_exit(descriptors[1], pid)))
        fd_clear(&descriptors[1]);
    if (process_events != NULL)
        *process_events = descriptors[1];
    return descriptors[0];
}
