#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <locale.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/fd.h"
#include "base/path.h"
#include "service/main/agent.h"

#define EXIT_USAGE 2

/* Threads come and go, and each further arena would keep memory that malloc_trim cannot return. */
#define MOST_ARENAS 1

/* With GLib's two, each close of a new file in a view would start a thread. */
#define MOST_UNUSED_THREADS 8

/* A killed agent's lock goes a moment after its bus name. */
#define LOCK_ATTEMPTS 20
#define LOCK_PAUSE (50 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    GMainLoop *loop;
    gboolean owns_name;
    GError *error;
} Run;

static gboolean fail_as_second(GError **error)
{
    return fail(error, HOARDER_ERROR_EXISTS,
                _("Another hoarder-agent is already running. Use that one, or stop it first."));
}

/* The bus name alone would not stop an agent of another session from opening the same hoard. */
static int lock_data_folder(GError **error)
{
    g_autofree char *folder = dirs_data_path("");
    g_autofree char *path = dirs_data_path("agent.lock");
    auto_fd lock = g_mkdir_with_parents(folder, 0700) == 0
                       ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600)
                       : -1;
    if (lock < 0) {
        int number = errno;
        g_autofree char *shown = path_display(folder);
        fail_errno(error, number, _("Cannot use %s"), shown);
        return -1;
    }
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        if (flock(lock, LOCK_EX | LOCK_NB) == 0)
            return g_steal_fd(&lock);
        g_usleep(LOCK_PAUSE);
    }
    fail_as_second(error);
    return -1;
}

/* Each file that is open in a view is open here too. */
static void raise_file_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

static gboolean on_signal(gpointer data)
{
    g_main_loop_quit(((Run *)data)->loop);
    return G_SOURCE_CONTINUE;
}

static void on_name_acquired(GDBusConnection *connection, const char *name, gpointer data)
{
    ((Run *)data)->owns_name = TRUE;
}

/* Also when the session ends and takes its bus along. */
static void on_name_lost(GDBusConnection *connection, const char *name, gpointer data)
{
    Run *run = data;
    if (!run->owns_name && run->error == NULL)
        fail_as_second(&run->error);
    g_main_loop_quit(run->loop);
}

static void serve(Run *run, GDBusConnection *connection)
{
    /* Stays reachable until the exit, because a late call may be waiting on its lock. */
    static Bus *bus;
    bus = bus_new();
    Agent *agent = agent_start(bus, &run->error);
    if (agent == NULL)
        return;
    guint owner = 0;
    if (bus_export(bus, connection, &run->error)) {
        owner = g_bus_own_name_on_connection(connection, AGENT_BUS_NAME,
                                             G_BUS_NAME_OWNER_FLAGS_DO_NOT_QUEUE, on_name_acquired,
                                             on_name_lost, run, NULL);
        g_main_loop_run(run->loop);
        bus_unexport(bus);
    }
    agent_stop(agent);
    g_dbus_connection_flush_sync(connection, NULL, NULL);
    if (owner != 0)
        g_bus_unown_name(owner);
}

static gboolean run_agent(GError **error)
{
    g_autoptr(GDBusConnection) connection = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, NULL);
    if (connection == NULL)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("There is no D-Bus session bus. Run this in a desktop session, or start one "
                      "with dbus-run-session."));
    g_dbus_connection_set_exit_on_close(connection, FALSE);
    auto_fd lock = lock_data_folder(error);
    if (lock < 0)
        return FALSE;

    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    Run run = {loop};
    g_unix_signal_add(SIGTERM, on_signal, &run);
    g_unix_signal_add(SIGINT, on_signal, &run);
    g_unix_signal_add(SIGHUP, on_signal, &run);
    raise_file_limit();
    g_thread_pool_set_max_unused_threads(MOST_UNUSED_THREADS);
    serve(&run, connection);
    if (run.error != NULL)
        g_propagate_error(error, run.error);
    return run.error == NULL;
}

static GLogWriterOutput print_message(GLogLevelFlags level, const GLogField *fields, gsize count,
                                      gpointer data)
{
    for (gsize i = 0; (level & G_LOG_LEVEL_MESSAGE) && i < count; i++) {
        if (g_str_equal(fields[i].key, "MESSAGE") && fields[i].length < 0) {
            g_printerr("hoarder-agent: %s\n", (const char *)fields[i].value);
            return G_LOG_WRITER_HANDLED;
        }
    }
    return g_log_writer_default(level, fields, count, data);
}

int main(int argc, char **argv)
{
    mallopt(M_ARENA_MAX, MOST_ARENAS);
    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    /* When standard error is the journal, GLib writes there by itself, with priorities. */
    if (!g_log_writer_is_journald(STDERR_FILENO))
        g_log_set_writer_func(print_message, NULL, NULL);

    gboolean shows_version = FALSE;
    const GOptionEntry options[] = {
        {"version", 0, 0, G_OPTION_ARG_NONE, &shows_version, N_("Print the version"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, _("Learns which files you need, and keeps them at hand. "
                                            "Runs in the foreground; “hoarder” controls it."));
    g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc > 1) {
        g_message("%s", error != NULL ? error->message : _("This program takes no arguments."));
        return EXIT_USAGE;
    }
    if (shows_version) {
        g_print("hoarder-agent %s\n", PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (run_agent(&error))
        return EXIT_SUCCESS;
    g_message("%s", error->message);
    return EXIT_FAILURE;
}
