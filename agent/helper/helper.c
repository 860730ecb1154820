/*
 * Hoarder's one privileged program; docs/security.md states what it lets a user see.
 *
 * It is installed with cap_sys_admin,cap_net_admin=p. It makes two descriptors, sends them down the
 * socket that is its standard input, and exits. It reads nothing that its caller controls: no
 * argument, environment variable, file or message.
 */
#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/cn_proc.h>
#include <linux/connector.h>
#include <linux/filter.h>
#include <linux/netlink.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fanotify.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Some thousand events, so that an idle agent need not wake for each. */
#define PROCESS_BUFFER_BYTES (1 << 20)

#define AT(field) (NLMSG_HDRLEN + sizeof(struct cn_msg) + offsetof(struct proc_event, field))
#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, AT(field))
#define KEEP_THROUGH(field) BPF_STMT(BPF_RET | BPF_K, AT(field) + sizeof(__u32))

/* Makes one capability effective, and no other. */
static bool use_only(int capability)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    if (syscall(SYS_capget, &header, sets) != 0)
        return false;
    sets[0].effective = CAP_TO_MASK(capability);
    sets[1].effective = 0;
    return syscall(SYS_capset, &header, sets) == 0;
}

static bool drop_capabilities(void)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capset, &header, none) == 0;
}

/*
 * The privilege buys one thing: events name their process. The group only notifies, so it cannot
 * hold up or deny an access. It reports names, so it opens no file for its reader. Its queue and
 * marks keep their limits, and the kernel checks each mark against whoever asks for it.
 */
static int open_file_events(void)
{
    if (!use_only(CAP_SYS_ADMIN))
        return -1;
    return fanotify_init(FAN_CLASS_NOTIF | FAN_NONBLOCK | FAN_REPORT_DFID_NAME_TARGET, O_RDONLY);
}

/* Passes forks, exits without their status, and changes of user. The lock makes that final. */
static bool restrict_events(int events)
{
    struct sock_filter steps[] = {
        LOAD(what),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(PROC_EVENT_FORK), 0, 1),
        KEEP_THROUGH(event_data.fork.child_tgid),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(PROC_EVENT_EXIT), 0, 1),
        KEEP_THROUGH(event_data.exit.process_tgid),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(PROC_EVENT_UID), 0, 1),
        KEEP_THROUGH(event_data.id.r.ruid),
        BPF_STMT(BPF_RET | BPF_K, 0),
    };
    struct sock_fprog program = {sizeof steps / sizeof *steps, steps};
    int on = 1;
    return setsockopt(events, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program) == 0 &&
           setsockopt(events, SOL_SOCKET, SO_LOCK_FILTER, &on, sizeof on) == 0;
}

static bool subscribe(int events)
{
    enum proc_cn_mcast_op listen = PROC_CN_MCAST_LISTEN;
    struct cn_msg message = {.id = {CN_IDX_PROC, CN_VAL_PROC}, .len = sizeof listen};
    char request[NLMSG_HDRLEN + sizeof message + sizeof listen];
    struct nlmsghdr header = {.nlmsg_len = sizeof request, .nlmsg_type = NLMSG_DONE};
    memcpy(request, &header, sizeof header);
    memcpy(request + NLMSG_HDRLEN, &message, sizeof message);
    memcpy(request + NLMSG_HDRLEN + sizeof message, &listen, sizeof listen);

    struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = CN_IDX_PROC};
    return bind(events, (struct sockaddr *)&address, sizeof address) == 0 &&
           send(events, request, sizeof request, 0) == (ssize_t)sizeof request;
}

/* The socket carries no privilege on: netlink checks a sender as well as the socket's maker. */
static int open_process_events(void)
{
    if (!use_only(CAP_NET_ADMIN))
        return -1;
    int events = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK, NETLINK_CONNECTOR);
    int bytes = PROCESS_BUFFER_BYTES;
    if (events < 0 || setsockopt(events, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof bytes) != 0)
        return -1;
    return restrict_events(events) && subscribe(events) ? events : -1;
}

static bool hand_over(const int *descriptors, size_t count)
{
    _Alignas(struct cmsghdr) char room[CMSG_SPACE(2 * sizeof(int))] = {0};
    char byte = 0;
    struct msghdr message = {
        .msg_iov = &(struct iovec){&byte, 1},
        .msg_iovlen = 1,
        .msg_control = room,
        .msg_controllen = CMSG_SPACE(count * sizeof(int)),
    };
    struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(count * sizeof(int));
    memcpy(CMSG_DATA(rights), descriptors, count * sizeof(int));
    return sendmsg(STDIN_FILENO, &message, MSG_NOSIGNAL) == 1;
}

int main(void)
{
    int descriptors[2];
    descriptors[0] = open_file_events();
    if (descriptors[0] < 0)
        return EXIT_FAILURE;
    /* A kernel may be built without process events. */
    descriptors[1] = open_process_events();
    if (!drop_capabilities())
        return EXIT_FAILURE;
    return hand_over(descriptors, descriptors[1] >= 0 ? 2 : 1) ? EXIT_SUCCESS : EXIT_FAILURE;
}
