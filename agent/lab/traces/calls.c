#include "lab/traces/calls.h"

#include <string.h>

/* A log without exits would otherwise keep every process, and one without closes every file. */
#define MAX_TASKS 32768
#define MAX_DESCRIPTOR 1023
#define NONE (-1)

typedef struct {
    char *path;
    gint64 size;
    AccessFlags flags;
    gboolean owes_close;
} Descriptor;

typedef struct {
    int pid;
    char *program;
    char *folder; /* NULL if unknown */
    GHashTable *descriptors;
} Process;

typedef struct Meaning Meaning;

typedef struct {
    Tracee *tracee;
    Process *process;
    const Meaning *meaning;
    Call *call;
    Access access;
    Sink *sink;
} Step;

struct Meaning {
    const char *name;
    gboolean (*act)(Step *step, GError **error);
    int folder; /* the argument that a relative path starts from, or NONE */
    int path;
};

static void descriptor_free(gpointer data)
{
    Descriptor *descriptor = data;
    g_free(descriptor->path);
    g_free(descriptor);
}

static void process_clear(gpointer data)
{
    Process *process = data;
    g_free(process->program);
    g_free(process->folder);
    g_hash_table_unref(process->descriptors);
}

static void process_release(gpointer process)
{
    g_rc_box_release_full(process, process_clear);
}

void tracee_clear(Tracee *tracee)
{
    g_clear_pointer(&tracee->tasks, g_hash_table_unref);
}

static Process *find(const Tracee *tracee, int pid)
{
    return tracee->tasks != NULL ? g_hash_table_lookup(tracee->tasks, GINT_TO_POINTER(pid)) : NULL;
}

gboolean tracee_knows(const Tracee *tracee, int pid)
{
    return find(tracee, pid) != NULL;
}

static Process *process_new(int pid, const char *program, const char *folder)
{
    Process *process = g_rc_box_new(Process);
    *process = (Process){pid, g_strdup(program), g_strdup(folder),
                         g_hash_table_new_full(NULL, NULL, NULL, descriptor_free)};
    return process;
}

static Process *add(Tracee *tracee, int pid, Process *process)
{
    if (tracee->tasks == NULL)
        tracee->tasks = g_hash_table_new_full(NULL, NULL, NULL, process_release);
    if (g_hash_table_size(tracee->tasks) >= MAX_TASKS)
        g_hash_table_remove_all(tracee->tasks);
    g_hash_table_insert(tracee->tasks, GINT_TO_POINTER(pid), process);
    return process;
}

static Process *find_or_add(Tracee *tracee, int pid, const Sink *sink)
{
    Process *process = find(tracee, pid);
    return process != NULL ? process
                           : add(tracee, pid, process_new(pid, NULL, sink->options.directory));
}

static Access access_by(const Process *process, AccessOp op, gint64 time_us)
{
    return (Access){time_us, op, .pid = process->pid, .size = ACCESS_SIZE_UNKNOWN,
                    .program = process->program};
}

void tracee_name_first(Tracee *tracee, int pid)
{
    Process *process = find(tracee, 0);
    g_hash_table_steal(tracee->tasks, GINT_TO_POINTER(0));
    add(tracee, pid, process)->pid = pid;
}

gboolean tracee_fork(Tracee *tracee, int pid, int child_pid, const char *text, gint64 time_us,
                     Sink *sink, GError **error)
{
    Process *parent = find_or_add(tracee, pid, sink);
    if (strstr(text, "CLONE_THREAD") != NULL) {
        add(tracee, child_pid, g_rc_box_acquire(parent));
        return TRUE;
    }
    Access access = access_by(parent, ACCESS_FORK, time_us);
    access.child_pid = child_pid;
    if (!sink_put(sink, &access, error))
        return FALSE;
    add(tracee, child_pid, process_new(child_pid, parent->program, parent->folder));
    return TRUE;
}

gboolean tracee_exit(Tracee *tracee, int pid, gint64 time_us, Sink *sink, GError **error)
{
    const Process *process = find(tracee, pid);
    if (process == NULL)
        return TRUE;
    Access access = access_by(process, ACCESS_EXIT, time_us);
    gboolean is_done = process->pid != pid || sink_put(sink, &access, error);
    g_hash_table_remove(tracee->tasks, GINT_TO_POINTER(pid));
    return is_done;
}

static Descriptor *find_descriptor(const Step *step, const char *argument)
{
    gint64 fd = 0;
    if (!scan_number(&argument, MAX_DESCRIPTOR, &fd))
        return NULL;
    return g_hash_table_lookup(step->process->descriptors, GINT_TO_POINTER(fd));
}

/* What a descriptor or AT_FDCWD stands for, or NULL. */
static char *path_of_descriptor(const Step *step, const char *argument)
{
    const char *note = strstr(argument, "</");
    if (note != NULL)
        return call_unquote(note + 1, '>');
    const Descriptor *descriptor = find_descriptor(step, argument);
    if (descriptor != NULL)
        return g_strdup(descriptor->path);
    return g_ascii_isdigit(*argument) ? NULL : g_strdup(step->process->folder);
}

/* The absolute path in these arguments, or NULL. */
static char *resolve(const Step *step, int folder, int path)
{
    char *const *arguments = step->call->arguments;
    g_autofree char *name = *arguments[path] == '"' ? call_unquote(arguments[path] + 1, '"') : NULL;
    if (name == NULL)
        return NULL;
    if (*name == '/')
        return g_canonicalize_filename(name + strspn(name, "/"), "/");
    g_autofree char *start = path_of_descriptor(step, folder != NONE ? arguments[folder] : "");
    return start != NULL && *start == '/' ? g_canonicalize_filename(name, start) : NULL;
}

static gboolean put(Step *step, AccessOp op, const char *path, GError **error)
{
    if (path == NULL) {
        step->sink->summary.unresolved++;
        return TRUE;
    }
    step->access.op = op;
    step->access.path = path;
    return sink_put(step->sink, &step->access, error);
}

static char *own_path(const Step *step)
{
    return resolve(step, step->meaning->folder, step->meaning->path);
}

static gboolean end_descriptor(Step *step, gint64 fd, GError **error)
{
    GHashTable *descriptors = step->process->descriptors;
    const Descriptor *descriptor = g_hash_table_lookup(descriptors, GINT_TO_POINTER(fd));
    gboolean is_done = TRUE;
    if (descriptor != NULL && descriptor->owes_close) {
        Access access = access_by(step->process, ACCESS_CLOSE, step->call->time_us);
        access.path = descriptor->path;
        access.size = descriptor->size;
        access.flags = descriptor->flags;
        is_done = sink_put(step->sink, &access, error);
    }
    g_hash_table_remove(descriptors, GINT_TO_POINTER(fd));
    return is_done;
}

static gboolean act_close(Step *step, GError **error)
{
    const char *argument = step->call->arguments[0];
    gint64 fd = 0;
    step->tracee->has_closes = TRUE;
    return !scan_number(&argument, MAX_DESCRIPTOR, &fd) || end_descriptor(step, fd, error);
}

static gboolean act_open(Step *step, GError **error)
{
    const Call *call = step->call;
    const char *how =
        g_str_equal(call->name, "creat") ? "O_WRONLY" : call->arguments[step->meaning->path + 1];
    g_autofree char *path = own_path(step);
    if (path == NULL && g_str_has_prefix(call->result_note, "</"))
        path = call_unquote(call->result_note + 1, '>');
    gboolean has_lifetime = step->tracee->has_closes && call->result <= MAX_DESCRIPTOR;
    AccessOp op = has_lifetime ? ACCESS_OPEN : ACCESS_USE;
    if (strstr(how, "O_DIRECTORY") != NULL)
        op = ACCESS_READDIR;
    else if (strstr(how, "O_EXCL") != NULL)
        op = ACCESS_CREATE;
    gboolean is_use = strstr(how, "O_PATH") == NULL && strstr(how, "O_TMPFILE") == NULL;
    AccessFlags flags = strstr(how, "O_RDONLY") == NULL ? ACCESS_FLAG_WRITTEN : 0;
    if (!end_descriptor(step, call->result, error))
        return FALSE;
    if (path != NULL && call->result <= MAX_DESCRIPTOR) {
        Descriptor descriptor = {g_strdup(path), call->size, flags, is_use && op == ACCESS_OPEN};
        g_hash_table_insert(step->process->descriptors, GINT_TO_POINTER(call->result),
                            g_memdup2(&descriptor, sizeof descriptor));
    }
    step->access.size = call->size;
    step->access.flags = op == ACCESS_USE ? flags : 0;
    return !is_use || put(step, op, path, error);
}

/* Of a regular file, from the structure that follows the path. */
static gint64 stated_size(const Step *step)
{
    for (int i = step->meaning->path + 1; i < CALL_MAX_ARGUMENTS; i++) {
        const char *text = strstr(step->call->arguments[i], "_size=");
        gint64 size = 0;
        if (text != NULL && strstr(step->call->arguments[i], "S_IFREG") != NULL &&
            scan_word(&text, "_size=") && scan_number(&text, TRACE_MAX_SIZE, &size))
            return size;
    }
    return ACCESS_SIZE_UNKNOWN;
}

/* A look at an open file is no new use of it, but gives the size for its close. */
static gboolean act_stat(Step *step, GError **error)
{
    const char *name = step->call->arguments[step->meaning->path];
    step->access.size = stated_size(step);
    if (step->access.size == ACCESS_SIZE_UNKNOWN)
        return TRUE;
    if (*name == '"' && name[1] != '"') {
        g_autofree char *path = own_path(step);
        return put(step, ACCESS_STAT, path, error);
    }
    Descriptor *descriptor = find_descriptor(step, step->call->arguments[0]);
    if (descriptor != NULL)
        descriptor->size = step->access.size;
    return TRUE;
}

static gboolean act_exec(Step *step, GError **error)
{
    g_autofree char *path = own_path(step);
    g_free(step->process->program);
    step->access.program = step->process->program = g_strdup(path);
    return put(step, ACCESS_EXEC, path, error);
}

static gboolean act_chdir(Step *step, GError **error)
{
    const char *argument = step->call->arguments[0];
    char *folder = *argument == '"' ? own_path(step) : path_of_descriptor(step, argument);
    if (folder != NULL && strlen(folder) > TRACE_MAX_PATH)
        g_clear_pointer(&folder, g_free);
    g_free(step->process->folder);
    step->process->folder = folder;
    return TRUE;
}

static gboolean act_delete(Step *step, GError **error)
{
    g_autofree char *path = own_path(step);
    if (g_str_equal(step->call->name, "rmdir") || strstr(step->call->arguments[2], "AT_REMOVEDIR"))
        step->access.flags = ACCESS_FLAG_FOLDER;
    return put(step, ACCESS_DELETE, path, error);
}

static gboolean act_rename(Step *step, GError **error)
{
    g_autofree char *path = own_path(step);
    g_autofree char *target =
        step->meaning->folder == NONE ? resolve(step, NONE, 1) : resolve(step, 2, 3);
    step->access.target = target;
    return put(step, ACCESS_RENAME, target != NULL ? path : NULL, error);
}

static const Meaning meanings[] = {
    {"openat", act_open, 0, 1},      {"close", act_close, NONE, 0},
    {"newfstatat", act_stat, 0, 1},  {"open", act_open, NONE, 0},
    {"openat2", act_open, 0, 1},     {"creat", act_open, NONE, 0},
    {"stat", act_stat, NONE, 0},     {"stat64", act_stat, NONE, 0},
    {"lstat", act_stat, NONE, 0},    {"lstat64", act_stat, NONE, 0},
    {"fstat", act_stat, NONE, 0},    {"fstat64", act_stat, NONE, 0},
    {"fstatat64", act_stat, 0, 1},   {"statx", act_stat, 0, 1},
    {"execve", act_exec, NONE, 0},   {"execveat", act_exec, 0, 1},
    {"chdir", act_chdir, NONE, 0},   {"fchdir", act_chdir, NONE, 0},
    {"getcwd", act_chdir, NONE, 0},  {"unlink", act_delete, NONE, 0},
    {"unlinkat", act_delete, 0, 1},  {"rmdir", act_delete, NONE, 0},
    {"rename", act_rename, NONE, 0}, {"renameat", act_rename, 0, 1},
    {"renameat2", act_rename, 0, 1},
};

gboolean tracee_call(Tracee *tracee, int pid, const char *program, Call *call, Sink *sink,
                     GError **error)
{
    Process *process = find_or_add(tracee, pid, sink);
    if (program != NULL && g_strcmp0(program, process->program) != 0) {
        g_free(process->program);
        process->program = g_strdup(program);
    }
    for (gsize i = 0; call->result >= 0 && i < G_N_ELEMENTS(meanings); i++) {
        if (!g_str_equal(meanings[i].name, call->name))
            continue;
        Step step = {
            tracee, process, &meanings[i], call, access_by(process, ACCESS_USE, call->time_us),
            sink};
        return meanings[i].act(&step, error);
    }
    return TRUE;
}
