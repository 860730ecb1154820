/* The checks that need no agent. */
#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <sqlite3.h>
#include <sys/fanotify.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/fd.h"
#include "base/path.h"
#include "doctor/findings.h"

#define HELPER_PATH LIBEXECDIR "/hoarder-observer-helper"
#define HELPER_CAPABILITIES "cap_sys_admin,cap_net_admin=p"
#define TRAY_HOST "org.kde.StatusNotifierWatcher"
#define BUSY_TIMEOUT_MS 5000

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3, sqlite3_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)

void check_fuse(GArray *findings)
{
    g_autofree char *program = g_find_program_in_path("fusermount3");
    auto_fd device = open("/dev/fuse", O_RDWR | O_CLOEXEC);
    if (device < 0)
        findings_add(findings, "fuse", VERDICT_PROBLEM,
                     errno == EACCES ? _("Run “sudo chmod 666 /dev/fuse”, which is its usual mode.")
                                     : _("Run “sudo modprobe fuse”. In a container, pass the "
                                         "device in."),
                     _("Views cannot be mounted, since /dev/fuse does not open: %s."),
                     g_strerror(errno));
    else if (program == NULL)
        findings_add(findings, "fuse", VERDICT_PROBLEM, _("Install the fuse3 package."),
                     _("Views cannot be mounted, since fusermount3 is missing."));
    else
        findings_add(findings, "fuse", VERDICT_OK, NULL, _("FUSE can mount views."));
}

void check_fanotify(GArray *findings)
{
    auto_fd group =
        fanotify_init(FAN_CLASS_NOTIF | FAN_CLOEXEC | FAN_REPORT_DFID_NAME_TARGET, O_RDONLY);
    if (group >= 0)
        findings_add(findings, "fanotify", VERDICT_OK, NULL, _("The kernel offers fanotify."));
    else
        findings_add(findings, "fanotify", VERDICT_ADVICE,
                     errno == EMFILE
                         ? _("Raise the limit: sudo sysctl fs.fanotify.max_user_groups=1024")
                         : _("Use Linux 5.17 or later, outside any sandbox that forbids fanotify."),
                     _("fanotify is not available (%s), so inotify stands in and Hoarder learns "
                       "less."),
                     g_strerror(errno));
}

static gboolean observes_without_processes(GVariant *status)
{
    g_autoptr(GVariant) observer =
        status != NULL ? g_variant_lookup_value(status, "observer", NULL) : NULL;
    gboolean has_processes = TRUE;
    return observer != NULL && g_variant_lookup(observer, "processes", "b", &has_processes) &&
           !has_processes;
}

void check_helper(GArray *findings, GVariant *status)
{
    g_autofree char *grant = g_strdup_printf(_("Run “sudo setcap %s %s”, and restart the agent."),
                                             HELPER_CAPABILITIES, HELPER_PATH);
    if (geteuid() == 0)
        findings_add(findings, "helper", VERDICT_OK, NULL, _("As root, Hoarder needs no helper."));
    else if (access(HELPER_PATH, X_OK) != 0)
        findings_add(findings, "helper", VERDICT_ADVICE, _("Install Hoarder again."),
                     _("%s is missing, so Hoarder cannot tell which program uses a source."),
                     HELPER_PATH);
    else if (getxattr(HELPER_PATH, "security.capability", NULL, 0) <= 0)
        findings_add(findings, "helper", VERDICT_ADVICE, grant,
                     _("The helper has no capabilities, so Hoarder cannot tell which program uses "
                       "a source."));
    else if (observes_without_processes(status))
        findings_add(findings, "helper", VERDICT_ADVICE,
                     _("Restart the agent. If this stays, a nosuid mount or a sandbox disarms the "
                       "helper."),
                     _("The helper has its capabilities, but the agent is not using it."));
    else
        findings_add(findings, "helper", VERDICT_OK, NULL, _("The helper has its capabilities."));
}

/* What is wrong with it, or NULL. */
static char *find_damage(const char *path)
{
    g_autoptr(sqlite3) database = NULL;
    g_autoptr(sqlite3_stmt) check = NULL;
    if (sqlite3_open_v2(path, &database, SQLITE_OPEN_READONLY, NULL) != SQLITE_OK ||
        sqlite3_busy_timeout(database, BUSY_TIMEOUT_MS) != SQLITE_OK ||
        sqlite3_prepare_v2(database, "PRAGMA quick_check(1)", -1, &check, NULL) != SQLITE_OK ||
        sqlite3_step(check) != SQLITE_ROW)
        return g_strdup(sqlite3_errmsg(database));
    const char *answer = (const char *)sqlite3_column_text(check, 0);
    return g_strcmp0(answer, "ok") == 0 ? NULL : g_strdelimit(g_strdup(answer), "\n", ' ');
}

static void check_database(GArray *findings, const char *name, const char *remedy)
{
    g_autofree char *path = dirs_data_path(name);
    g_autofree char *shown = path_display(path);
    struct stat status;
    if (stat(path, &status) != 0 && errno == ENOENT) {
        findings_add(findings, "databases", VERDICT_OK, NULL, _("%s is not made yet."), name);
        return;
    }
    g_autofree char *damage = find_damage(path);
    if (damage != NULL)
        findings_add(findings, "databases", VERDICT_PROBLEM, remedy, _("%s is damaged: %s."), shown,
                     damage);
    else if ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0)
        findings_add(findings, "databases", VERDICT_PROBLEM, _("Run “chmod 600” on it."),
                     _("%s is open to other users."), shown);
    else
        findings_add(findings, "databases", VERDICT_OK, NULL, _("%s is whole."), name);
}

void check_databases(GArray *findings)
{
    check_database(findings, "hoard.db",
                   _("Stop the agent, and save your unsent changes with “hoarder rescue DIR”. Then "
                     "move the folder that holds it aside, and add your locations again."));
    check_database(
        findings, "history.db",
        _("Stop the agent, and delete it. Learning starts again; the hoard is unharmed."));
}

static gboolean is_on_bus(const char *name)
{
    g_autoptr(GDBusConnection) bus = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, NULL);
    g_autoptr(GVariant) owner =
        bus == NULL
            ? NULL
            : g_dbus_connection_call_sync(bus, "org.freedesktop.DBus", "/org/freedesktop/DBus",
                                          "org.freedesktop.DBus", "GetNameOwner",
                                          g_variant_new("(s)", name), NULL, 0, -1, NULL, NULL);
    return owner != NULL;
}

void check_tray(GArray *findings)
{
    if (is_on_bus(TRAY_HOST))
        findings_add(findings, "tray", VERDICT_OK, NULL, _("The desktop has a tray."));
    else
        findings_add(findings, "tray", VERDICT_ADVICE,
                     _("Nothing needs the icon. To have it on GNOME, install and enable "
                       "gnome-shell-extension-appindicator."),
                     _("The desktop has no tray, so there is no icon."));
}
