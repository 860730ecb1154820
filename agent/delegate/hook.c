/* Any program as a Tool. docs/other-tools.md defines what it is asked and how it answers. */
#include "config.h"

#include <glib/gi18n.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/path.h"
#include "base/text.h"
#include "delegate/tool-run.h"
#include "delegate/tool.h"

#define LARGEST_SIZE (G_GUINT64_CONSTANT(1) << 50)
#define SHOWN_RECORD_BYTES 80

typedef struct {
    const ToolCall *call;
    guint64 absent_bytes;
} HookProgress;

static gboolean run(const ToolCall *call, const char *action, Child child, GString *output,
                    GError **error)
{
    g_auto(GStrv) given = NULL;
    if (!g_shell_parse_argv(call->command, NULL, &given, error))
        return FALSE;
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_addv(words, (const char **)given);
    g_strv_builder_add(words, action);
    g_auto(GStrv) command = g_strv_builder_end(words);
    child.command = (const char *const *)command;
    child.folder = call->folder;
    child.cancellable = call->cancellable;
    return tool_run(child, output, error);
}

static gboolean is_in_folder(const ToolCall *call, const ToolFile *file)
{
    g_autofree char *path = path_join(call->folder, file->path);
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static gboolean stays_below(const char *path)
{
    g_autofree char *framed = g_strconcat("/", path, "/", NULL);
    return strlen(path) < PATH_MAX && strstr(framed, "//") == NULL &&
           strstr(framed, "/./") == NULL && strstr(framed, "/../") == NULL;
}

static gboolean add_record(const ToolCall *call, const char *record, GPtrArray *files,
                           GError **error)
{
    const char *digits = record + strspn(record, " \t");
    if (*digits == '\0')
        return TRUE;
    char *end = NULL;
    guint64 size = g_ascii_strtoull(digits, &end, 10);
    gboolean has_size =
        g_ascii_isdigit(*digits) && size <= LARGEST_SIZE && (*end == ' ' || *end == '\t');
    const char *path = has_size ? end + 1 + (g_str_has_prefix(end + 1, "./") ? 2 : 0) : "";
    if (!stays_below(path)) {
        g_autofree char *start = g_strndup(record, SHOWN_RECORD_BYTES);
        g_autofree char *shown = path_display(start);
        return fail(error, HOARDER_ERROR_FAILED,
                    _("Its list holds “%s”, which is not a size and a path below the folder."),
                    shown);
    }
    ToolFile *file = tool_files_add(files, path, NULL, size);
    file->is_present = is_in_folder(call, file);
    return TRUE;
}

/* Turns a list of lines into one whose records end in NUL. */
static void end_records_in_nul(GString *output)
{
    g_autofree char *lines = text_decode(output->str, output->len);
    if (lines == NULL)
        return;
    g_string_assign(output, lines);
    for (gsize i = 0; i < output->len; i++) {
        if (output->str[i] == '\n')
            output->str[i] = '\0';
    }
}

static gboolean list(const ToolCall *call, GPtrArray *files, GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);
    if (!run(call, "list", (Child){.most_silent_seconds = TOOL_LIST_PATIENCE_SECONDS}, output,
             error))
        return FALSE;
    end_records_in_nul(output);
    for (gsize offset = 0; offset < output->len; offset += strlen(output->str + offset) + 1) {
        if (!add_record(call, output->str + offset, files, error))
            return FALSE;
    }
    return TRUE;
}

/* The first percentage in a line, as rsync and rclone print them, or -1. */
static double find_percentage(const char *line)
{
    const char *sign = strchr(line, '%');
    const char *start = sign;
    while (start != NULL && start > line && (g_ascii_isdigit(start[-1]) || start[-1] == '.'))
        start--;
    return start != sign ? MIN(g_ascii_strtod(start, NULL), 100) : -1;
}

static void on_output(GString *output, gpointer data)
{
    const HookProgress *progress = data;
    for (char *line = NULL; (line = tool_take_line(output, "\r\n")) != NULL; g_free(line)) {
        double percentage = find_percentage(line);
        if (percentage >= 0)
            progress->call->on_bytes((guint64)((double)progress->absent_bytes * percentage / 100),
                                     progress->call->user_data);
    }
}

/* What is in the folder afterwards counts, whatever the hook says. */
static gboolean transfer(const ToolCall *call, GPtrArray *files, gboolean wants_present,
                         GError **error)
{
    g_autoptr(GString) input = g_string_new(NULL);
    HookProgress progress = {call};
    for (guint i = 0; i < files->len; i++) {
        const ToolFile *file = files->pdata[i];
        g_string_append_printf(input, "./%s%c", file->path, '\0');
        progress.absent_bytes += file->is_present ? 0 : file->size;
    }
    g_autoptr(GString) output = g_string_new(NULL);
    g_autoptr(GError) cause = NULL;
    Child child = {
        .input = input, .on_output = wants_present ? on_output : NULL, .user_data = &progress};
    run(call, wants_present ? "get" : "drop", child, output, &cause);

    const char *no_reason =
        wants_present ? _("The command did not fetch it") : _("The command left it in place");
    for (guint i = 0; i < files->len; i++) {
        ToolFile *file = files->pdata[i];
        file->is_present = is_in_folder(call, file);
        if (file->is_present != wants_present)
            file->problem = g_strdup(cause != NULL ? cause->message : no_reason);
    }
    if (cause == NULL)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&cause));
    return FALSE;
}

static gboolean get(const ToolCall *call, GPtrArray *files, GError **error)
{
    return transfer(call, files, TRUE, error);
}

static gboolean drop(const ToolCall *call, GPtrArray *files, GError **error)
{
    return transfer(call, files, FALSE, error);
}

const Tool hook_tool = {"command", list, get, drop};
