#include "config.h"

#include "history/control.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/stat.h>

#include "base/fd.h"
#include "base/path.h"
#include "base/text.h"

#define CONTROL_BYTES_MAX (256 << 10)
#define PROBLEMS_MAX 20

struct Control {
    char *path;
    char *shown;

    GMutex lock;
    struct stat version; /* zeroed while there is no file */
    Rules *rules;
    GPtrArray *problems;
};

Control *control_new(void)
{
    Control *control = g_new0(Control, 1);
    control->path = g_build_filename(g_get_user_config_dir(), "hoarder", "control", NULL);
    control->shown = path_display(control->path);
    control->rules = rules_new_default();
    control->problems = g_ptr_array_new_with_free_func(g_free);
    g_mutex_init(&control->lock);
    return control;
}

void control_free(Control *control)
{
    g_mutex_clear(&control->lock);
    g_ptr_array_unref(control->problems);
    rules_unref(control->rules);
    g_free(control->shown);
    g_free(control->path);
    g_free(control);
}

/* Line 0 stands for the whole file. */
static void report(guint line, const char *problem, gpointer data)
{
    Control *control = data;
    if (control->problems->len == PROBLEMS_MAX)
        return;
    char *text = line > 0 ? g_strdup_printf("%s:%u: %s", control->shown, line, problem)
                          : g_strdup_printf("%s: %s", control->shown, problem);
    g_ptr_array_add(control->problems, text);
    g_message("%s", text);
}

static char *read_text(Control *control)
{
    auto_fd file = open(control->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        if (errno != ENOENT)
            report(0, g_strerror(errno), control);
        return NULL;
    }
    g_autofree char *data = g_malloc(CONTROL_BYTES_MAX + 1);
    gssize length = fd_read_at(file, data, CONTROL_BYTES_MAX + 1, 0);
    char *text = NULL;
    if (length < 0)
        report(0, g_strerror((int)-length), control);
    else if (length > CONTROL_BYTES_MAX)
        report(0, _("The file is larger than 256 KiB, and is skipped."), control);
    else if ((text = text_decode(data, length)) == NULL)
        report(0, _("The file is not text, and is skipped."), control);
    return text;
}

static void refresh(Control *control)
{
    struct stat now, *before = &control->version;
    if (stat(control->path, &now) != 0)
        now = (struct stat){0};
    if (now.st_ino == before->st_ino && now.st_size == before->st_size &&
        now.st_ctim.tv_sec == before->st_ctim.tv_sec &&
        now.st_ctim.tv_nsec == before->st_ctim.tv_nsec)
        return;
    control->version = now;
    g_ptr_array_set_size(control->problems, 0);
    g_autofree char *text = read_text(control);
    rules_unref(control->rules);
    control->rules = rules_parse(text != NULL ? text : "", g_get_home_dir(), report, control);
}

Rules *control_get_rules(Control *control)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&control->lock);
    refresh(control);
    return rules_ref(control->rules);
}

GStrv control_get_problems(Control *control)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&control->lock);
    refresh(control);
    GStrv problems = g_new0(char *, control->problems->len + 1);
    for (guint i = 0; i < control->problems->len; i++)
        problems[i] = g_strdup(control->problems->pdata[i]);
    return problems;
}
